# A front for CMake. Each target installs the packages that it needs and that are missing, and builds what it needs.
CMAKE_FLAGS ?=
JOBS ?= $(shell nproc)
PREFIX ?= /usr/local
PYTHON ?= /usr/bin/python3
SCANS ?= ../shared/scans
EXPORTS ?= ../shared/exports
JUDGE ?= ../shared/judge
CASES ?= patch solid input dirty methods spectral aligned economy files export scanned hybrid fair hard inspect scale
FUZZ_SECONDS ?= 30
RELEASE ?= f4399b7

BENCH = PYTHONPATH=build/python $(PYTHON) -B
PACKAGES = @scripts/install-packages.sh
BUILD = cmake --build build -j $(JOBS)
INSTALLED = nurbify_cli nurbify_shared nurbify_manual nurbify_python

# A new tree has only the command. What a target turns on stays on.
NEW_TREE = $(if $(wildcard build/CMakeCache.txt),,-DNURBIFY_UNITY=ON -DNURBIFY_PYTHON=OFF -DNURBIFY_TESTS=OFF)
CONFIGURE = @cmake -S . -B build -G Ninja --log-level=WARNING $(NEW_TREE) $(CMAKE_FLAGS)
WITH_PYTHON = -DNURBIFY_PYTHON=ON
WITH_TESTS = -DNURBIFY_PYTHON=ON -DNURBIFY_TESTS=ON

.PHONY: build python install deb dist demo test test-pip test-freecad test-dist test-debian13 accept sanitize sanitize-threads fuzz lint format bench soak clean configure
.NOTPARALLEL:

build: configure
	$(BUILD) --target nurbify_cli

python:
	$(PACKAGES) build python
	$(CONFIGURE) $(WITH_PYTHON)
	$(BUILD) --target nurbify_python

install: python
	$(BUILD) --target $(INSTALLED)
	cmake --install build --prefix $(PREFIX)

deb: python
	$(PACKAGES) deb
	$(BUILD) --target $(INSTALLED)
	cpack --config build/CPackConfig.cmake -B build

# A tarball of the command and a wheel, which carry their libraries.
dist: python
	$(PACKAGES) pip dist
	$(BUILD) --target nurbify_cli
	$(PYTHON) packaging/bundle.py build dist

demo: configure
	$(BUILD) --target nurbify_cli make_example
	mkdir -p build/demo
	build/bin/make_example bracket build/demo/bracket.stl
	build/bin/nurbify fit build/demo/bracket.stl -o build/demo/bracket.step --report build/demo/bracket.html
	build/bin/make_example femur build/demo/femur.stl
	build/bin/nurbify fit build/demo/femur.stl -o build/demo/femur.step --report build/demo/femur.html

test:
	$(PACKAGES) build python deb pip dist unit pytest
	$(CONFIGURE) $(WITH_TESTS)
	$(BUILD)
	ctest --test-dir build -j $(JOBS) --output-on-failure --no-tests=error

# Has pip compile a clone of the last commit from nothing, which `make test` leaves out for its time.
test-pip: python
	$(PACKAGES) pip pytest
	NURBIFY_FROM_SCRATCH=1 CMAKE_ARGS="-G Ninja $(CMAKE_FLAGS)" \
	  $(PYTHON) -m pytest -q tests/python/test_packages.py -k git_url

test-freecad: configure
	$(PACKAGES) freecad
	$(BUILD) --target nurbify_cli make_example
	$(PYTHON) -B -m pytest -q tests/freecad

# The next two work in bare roots, which shows any package that is missing from packages.txt or from dist/.
test-dist: dist
	$(PACKAGES) roots
	for suite in bookworm trixie; do scripts/in-root.sh $$suite 'tar -xf dist/*.tar.gz -C /opt; \
	  /opt/nurbify-*/bin/nurbify fit tests/released/files/sheet.xyz -o /tmp/sheet.step' || exit; done
	scripts/in-root.sh bookworm+python3-numpy 'python3 -m zipfile -e dist/*.whl /opt; PYTHONPATH=/opt python3 -c \
	  "import nurbify; nurbify.fit(\"tests/released/files/sheet.xyz\").save(\"/tmp/sheet.step\")"'

test-debian13:
	$(PACKAGES) roots
	scripts/in-root.sh trixie+make 'make demo; make test; make test-freecad'

# The acceptance cases, which a judge from outside the project measures. CASES names groups or single cases.
accept: build
	$(PACKAGES) accept
	$(PYTHON) $(JUDGE)/accept.py $(CASES)

# The C++ tests, with whole fits through the library and the command, under the address and undefined-behaviour
# sanitizers.
sanitize:
	$(PACKAGES) build unit
	cmake -S . -B build-sanitize -G Ninja --log-level=WARNING -DNURBIFY_SANITIZE=ON -DNURBIFY_PYTHON=OFF -DNURBIFY_UNITY=ON
	cmake --build build-sanitize -j $(JOBS) --target unit_tests
	LSAN_OPTIONS=suppressions=$(CURDIR)/tests/leaks.supp:print_suppressions=0 \
	  ctest --test-dir build-sanitize -j $(JOBS) --output-on-failure --no-tests=error

# A fit of each kind under the thread sanitizer. The ordinary build makes their inputs.
sanitize-threads:
	$(PACKAGES) build python unit
	$(CONFIGURE) $(WITH_TESTS)
	$(BUILD) --target make_example make_part
	cmake -S . -B build-threads -G Ninja --log-level=WARNING -DNURBIFY_SANITIZE_THREADS=ON -DNURBIFY_UNITY=ON \
	  -DNURBIFY_PYTHON=OFF -DNURBIFY_TESTS=OFF
	cmake --build build-threads -j $(JOBS) --target nurbify_cli
	scripts/fit-each-kind.sh build-threads/bin/nurbify

# Each reader under libFuzzer and the sanitizers. Its corpus, and any input that breaks it, are kept in build-fuzz.
fuzz:
	$(PACKAGES) build unit fuzz
	CXX=clang++ cmake -S . -B build-fuzz -G Ninja --log-level=WARNING -DNURBIFY_FUZZ=ON -DNURBIFY_PYTHON=OFF
	cmake --build build-fuzz -j $(JOBS) --target fuzzers
	cd build-fuzz && ls bin | xargs -P $(JOBS) -I % sh -c 'mkdir -p corpus/% && \
	  bin/% -max_total_time=$(FUZZ_SECONDS) -timeout=20 -artifact_prefix=%- corpus/% 2>%.log; \
	  status=$$?; echo "%: $$(tail -n 1 %.log)"; exit $$status'

lint:
	$(PACKAGES) build python unit format lint
	JOBS=$(JOBS) scripts/lint.sh

format:
	$(PACKAGES) format
	scripts/lint.sh --fix

# The last release's command, which the benchmark runs by turns with this one.
RELEASED = build/release-$(RELEASE)
$(RELEASED)/build/bin/nurbify:
	$(PACKAGES) build
	mkdir -p $(RELEASED)
	git archive $(RELEASE) | tar -x -C $(RELEASED)
	cmake -S $(RELEASED) -B $(RELEASED)/build -G Ninja --log-level=WARNING -DNURBIFY_PYTHON=OFF -DNURBIFY_TESTS=OFF
	cmake --build $(RELEASED)/build -j $(JOBS) --target nurbify_cli

bench: $(RELEASED)/build/bin/nurbify
	$(PACKAGES) build python unit bench
	$(CONFIGURE) $(WITH_TESTS)
	$(BUILD) --target nurbify_cli nurbify_python make_example make_part nurbify_bench
	build/bin/nurbify_bench
	$(BENCH) bench/whole_runs.py --scans $(SCANS)
	$(BENCH) bench/speed_ups.py --scans $(SCANS) --release $<
	$(BENCH) bench/options.py
	$(BENCH) bench/hard_files.py --scans $(SCANS)
	$(BENCH) bench/hopeless_files.py
	$(BENCH) bench/exports.py --exports $(EXPORTS) --peer $(JUDGE)/peers.py

soak:
	$(PACKAGES) build python unit bench
	$(CONFIGURE) $(WITH_TESTS)
	$(BUILD) --target nurbify_cli nurbify_python make_example make_part part_soak
	$(BENCH) bench/soak.py --keep build/soak
	$(BENCH) bench/soak.py --scans $(SCANS) --kinds real --count 300 --keep build/soak-real
	build/bin/part_soak 1000 300
	build/bin/part_soak --scan 3000 200
	build/bin/part_soak --mixed 9200 100
	build/bin/part_soak --mixed --scan 9300 100

clean:
	rm -rf dist build build-roots build-pip build-sanitize build-threads build-fuzz build-lint python/*.egg-info

configure:
	$(PACKAGES) build
	$(CONFIGURE)
