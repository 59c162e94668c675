export CGO_ENABLED := "0"

# Build the compiler as ./sx
build:
    go build -trimpath ./cmd/sx

# Run the tests; arguments go to `go test`, as in `just test -short`
test *args:
    go test ./... {{args}}

# Run gofmt, go vet and staticcheck
lint:
    .ci/lint

# Measure sx against its peers; all of it, or as in `just bench -n 3 native nbody`
bench *args:
    go run ./conformance/bench {{args}}

# Compare the builds of random programs, as in `just fuzz -time 30m -targets all`
fuzz *args:
    go run ./conformance/fuzz {{args}}

# Write archives of the compiler for six hosts, and their checksums, to dist/
release version=`git describe --tags --always --dirty`:
    go run ./cmd/release -version {{quote(version)}} -o dist
