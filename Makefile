# A front for CMake. Each target installs the packages that are missing, and builds what it needs.
CMAKE_FLAGS ?=
JOBS ?= $(shell nproc)
PREFIX ?= /usr/local
PYTHON ?= /usr/bin/python3
SCANS ?= ../shared/scans
FUZZ_SECONDS ?= 30
BENCH = PYTHONPATH=build/python $(PYTHON) -B

.PHONY: build python install deb demo test test-pip sanitize fuzz lint format bench soak clean configure

build: configure
	cmake --build build -j $(JOBS) --target nurbify_cli

python: configure
	cmake --build build -j $(JOBS) --target nurbify_python

install deb: INSTALLED = nurbify_cli nurbify_shared nurbify_manual nurbify_python

install: configure
	cmake --build build -j $(JOBS) --target $(INSTALLED)
	cmake --install build --prefix $(PREFIX)

deb: configure
	cmake --build build -j $(JOBS) --target $(INSTALLED)
	cpack --config build/CPackConfig.cmake -B build

demo: configure
	cmake --build build -j $(JOBS) --target nurbify_cli make_example
	mkdir -p build/demo
	build/bin/make_example femur build/demo/femur.stl
	build/bin/nurbify fit build/demo/femur.stl -o build/demo/femur.step --report build/demo/femur.html

test: configure
	cmake --build build -j $(JOBS)
	ctest --test-dir build -j $(JOBS) --output-on-failure --no-tests=error

# Has pip compile a clone of the last commit from nothing, which `make test` leaves out for its time.
test-pip: python
	NURBIFY_FROM_SCRATCH=1 CMAKE_ARGS="-G Ninja $(CMAKE_FLAGS)" \
	  $(PYTHON) -m pytest -q tests/python/test_packages.py -k git_url

# The C++ tests, with whole fits through the library and the command, under the address and undefined-behaviour
# sanitizers.
sanitize:
	@scripts/install-packages.sh
	cmake -S . -B build-sanitize -G Ninja --log-level=WARNING -DNURBIFY_SANITIZE=ON -DNURBIFY_PYTHON=OFF
	cmake --build build-sanitize -j $(JOBS) --target unit_tests
	LSAN_OPTIONS=suppressions=$(CURDIR)/tests/leaks.supp:print_suppressions=0 \
	  ctest --test-dir build-sanitize -j $(JOBS) --output-on-failure --no-tests=error

# Each reader under libFuzzer and the sanitizers. Its corpus, and any input that breaks it, are kept in build-fuzz.
fuzz:
	@scripts/install-packages.sh
	@scripts/install-packages.sh clang libclang-rt-dev
	CXX=clang++ cmake -S . -B build-fuzz -G Ninja --log-level=WARNING -DNURBIFY_FUZZ=ON -DNURBIFY_PYTHON=OFF
	cmake --build build-fuzz -j $(JOBS) --target fuzzers
	cd build-fuzz && ls bin | xargs -P $(JOBS) -I % sh -c 'mkdir -p corpus/% && \
	  bin/% -max_total_time=$(FUZZ_SECONDS) -timeout=20 -artifact_prefix=%- corpus/% 2>%.log; \
	  status=$$?; echo "%: $$(tail -n 1 %.log)"; exit $$status'

lint: configure
	scripts/lint.sh

format:
	scripts/lint.sh --fix

bench: configure
	cmake --build build -j $(JOBS) --target nurbify_cli nurbify_python make_example nurbify_bench
	build/bin/nurbify_bench
	$(BENCH) bench/whole_runs.py --scans $(SCANS)

soak: configure
	cmake --build build -j $(JOBS) --target nurbify_cli nurbify_python make_example
	$(BENCH) bench/soak.py --scans $(SCANS)

clean:
	rm -rf build build-pip build-sanitize build-fuzz python/*.egg-info

configure:
	@scripts/install-packages.sh
	@cmake -S . -B build -G Ninja --log-level=WARNING $(CMAKE_FLAGS)
