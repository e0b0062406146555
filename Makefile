# A front for CMake. Each target installs the packages that are missing, and builds what it needs.
CMAKE_FLAGS ?=
JOBS ?= $(shell nproc)

.PHONY: build demo test lint format bench clean configure

build: configure
	cmake --build build -j $(JOBS) --target nurbify_cli

demo: configure
	cmake --build build -j $(JOBS) --target nurbify_cli make_example
	mkdir -p build/demo
	build/bin/make_example femur build/demo/femur.stl
	build/bin/nurbify fit build/demo/femur.stl -o build/demo/femur.step

test: configure
	cmake --build build -j $(JOBS)
	ctest --test-dir build -j $(JOBS) --output-on-failure --no-tests=error

lint: configure
	scripts/lint.sh

format:
	find include src cli examples tests bench -name '*.h' -o -name '*.cpp' | xargs clang-format -i

bench: configure
	cmake --build build -j $(JOBS) --target nurbify_cli nurbify_bench
	build/bin/nurbify_bench

clean:
	rm -rf build

configure:
	@scripts/install-packages.sh
	@cmake -S . -B build -G Ninja --log-level=WARNING $(CMAKE_FLAGS)
