# conda env create -f environment.yml, from this folder. conda gives Python and pip gives the rest,
# so that the versions are those of constraints.txt.
name: modo
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -c constraints.txt
      - -e .
      - cloudpickle==3.1.3
      - loky==3.7.0
      - matplotlib==3.11.2
      - moocore==0.3.2
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - psutil==7.2.2
      - scipy==1.17.1
      - tqdm==4.70.2
      - furo==2025.12.19
      - ipykernel==7.4.0
      - jupyterlab==4.7.0
      - markdown-it-py==4.4.0
      - myst-nb==1.4.0
      - nbval==0.11.0
      - papermill==2.7.0
      - pymoo==0.6.2
      - snakemake==9.27.2
      - sphinx==9.0.4
      - sphinx-mathjax-offline==0.0.2
      - filelock==4.7.0
      - hypothesis==6.177.1
      - import-linter==2.18
      - mypy==2.5.0
      - optuna==5.1.0
      - platypus-opt==1.4.1
      - pytest==9.2.0
      - pytest-xdist==3.9.0
      - ruff==0.17.8
