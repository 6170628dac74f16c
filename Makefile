PYTHON ?= python3
BIN = .venv/bin
SERVERS = mosquitto mosquitto-clients influxdb chromium fonts-dejavu-core iproute2 openssl \
	stunnel4 systemd

.PHONY: demo test lint servers

demo: .venv/has-demo
	$(BIN)/trawlmon demo $(ARGS)

# Tests start the programs many times: without stored bytecode each start compiles them anew.
unexport PYTHONDONTWRITEBYTECODE

test: lint servers
	$(BIN)/pytest -q --durations 10 -n 5 --dist worksteal

lint: .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Tests start these themselves, on free loopback ports.
servers:
	@.ci/install-packages $(SERVERS)

.venv/has-%: pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable '.[$*]'
	touch $@
