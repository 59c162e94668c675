package wasm_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"

	"sx/backend/backendtest"
	"sx/backend/wasm"
	"sx/conformance/tools"
	"sx/ir"
	"sx/ir/target"
	link "sx/link/wasm"
)

var wasi = target.Target{OS: target.WASI, Arch: target.Wasm32}

func TestOperations(t *testing.T) {
	backendtest.Backend{Target: wasi, Run: runInWazero}.Operations(t)
}

func TestRandomPrograms(t *testing.T) {
	backendtest.Backend{Target: wasi, Run: runInWazero}.Random(t, 40)
}

func TestOptimisedRandomPrograms(t *testing.T) {
	backendtest.Backend{Target: wasi, Optimise: true, Run: runInWazero}.Random(t, 15)
}

func TestRandomProgramsInNode(t *testing.T) {
	backendtest.Backend{Target: wasi, Run: runInNode}.Random(t, 3)
}

func build(t testing.TB, m *ir.Module) []byte {
	t.Helper()
	module, err := wasm.Compile(m, wasm.Options{Debug: true})
	if err != nil {
		t.Fatal(err)
	}
	return link.Link(module)
}

func save(t *testing.T, binary []byte) (file string) {
	file = filepath.Join(t.TempDir(), "test.wasm")
	if err := os.WriteFile(file, binary, 0o666); err != nil {
		t.Fatal(err)
	}
	return file
}

// execute runs a module in wazero's interpreter, which starts far sooner than its compiler.
func execute(t *testing.T, binary []byte) (stdout []byte, err error) {
	return executeIn(t, wazero.NewRuntimeConfigInterpreter(), binary)
}

func executeIn(t *testing.T, engine wazero.RuntimeConfig, binary []byte) (stdout []byte, err error) {
	runtime := wazero.NewRuntimeWithConfig(t.Context(), engine)
	defer runtime.Close(t.Context())
	wasi_snapshot_preview1.MustInstantiate(t.Context(), runtime)
	var output bytes.Buffer
	_, err = runtime.InstantiateWithConfig(t.Context(), binary, wazero.NewModuleConfig().WithStdout(&output))
	return output.Bytes(), err
}

// runInWazero uses the engine that sx run does: the compiler, where the host has one.
func runInWazero(t *testing.T, m *ir.Module) []byte {
	stdout, err := executeIn(t, wazero.NewRuntimeConfig(), build(t, m))
	if err != nil {
		t.Fatal(err)
	}
	return stdout
}

const nodeHost = `
const wasi = new (require("wasi").WASI)({version: "preview1", returnOnExit: true});
const code = new WebAssembly.Module(require("fs").readFileSync(process.argv[1]));
process.exitCode = wasi.start(new WebAssembly.Instance(code, wasi.getImportObject()));
`

// runInNode also has wasm-validate read the module.
func runInNode(t *testing.T, m *ir.Module) []byte {
	node, validate := tools.Need(t, "node"), tools.Need(t, "wasm-validate")
	file := save(t, build(t, m))
	if output, err := exec.Command(validate, file).CombinedOutput(); err != nil {
		t.Fatalf("wasm-validate: %v\n%s", err, output)
	}
	var stderr bytes.Buffer
	command := exec.Command(node, "--no-warnings", "-e", nodeHost, file)
	command.Stderr = &stderr
	stdout, err := command.Output()
	if err != nil {
		t.Fatalf("node: %v\n%s", err, &stderr)
	}
	return stdout
}
