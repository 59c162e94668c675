package wasm_test

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"

	"sx/link/leb"
	"sx/link/wasm"
)

const (
	noLocals = 0x00
	end      = 0x0b
	i64Const = 0x42
)

// newModule returns a module whose start function does nothing.
func newModule() *wasm.Module {
	m := new(wasm.Module)
	m.Funcs = []wasm.Func{{Name: "start", Type: m.Type(nil, nil), Body: []byte{noLocals, end}}}
	return m
}

func load(t *testing.T, file []byte) api.Module {
	t.Helper()
	runtime := wazero.NewRuntimeWithConfig(t.Context(), wazero.NewRuntimeConfigInterpreter())
	instance, err := runtime.Instantiate(t.Context(), file)
	if err != nil {
		t.Fatal(err)
	}
	return instance
}

func TestData(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, test := range []struct {
		name           string
		pieces, size   int
		spacing        int // between bytes that are not zero, on average
		mostBytesInAll int
	}{
		{"dense", 100, 30, 1, 4000},
		{"sparse", 10, 100_000, 10_000, 2000},
		{"more runs than there can be segments", 1, 8 << 20, 40, 8 << 20},
	} {
		t.Run(test.name, func(t *testing.T) {
			m, contents := newModule(), map[uint32][]byte{}
			for i := range test.pieces {
				piece, align := make([]byte, test.size), 1<<(i%5)
				for range test.size / test.spacing {
					piece[random.IntN(test.size)] = byte(random.Uint32())
				}
				address, err := m.Reserve(int64(test.size), align)
				if err != nil || address < wasm.StackTop || address%uint32(align) != 0 {
					t.Fatalf("address %#x for alignment %d: %v", address, align, err)
				}
				m.Initialise(address, piece)
				contents[address] = piece
			}
			file := wasm.Link(m)
			if len(file) > test.mostBytesInAll || m.SegmentCount() > 100_000 {
				t.Errorf("%d bytes, %d segments", len(file), m.SegmentCount())
			}
			memory := load(t, file).ExportedMemory("memory")
			for address, want := range contents {
				if got, _ := memory.Read(address, uint32(len(want))); !bytes.Equal(got, want) {
					t.Errorf("the data at %#x differs", address)
				}
			}
		})
	}
}

func TestTooMuchData(t *testing.T) {
	m := newModule()
	if _, err := m.Reserve(3<<30, 1); err != nil {
		t.Fatal(err)
	}
	for _, size := range []int64{1 << 30, math.MaxInt64} {
		if _, err := m.Reserve(size, 1); !errors.Is(err, wasm.ErrTooMuchData) {
			t.Errorf("%d more bytes: got %v", size, err)
		}
	}
}

func TestNames(t *testing.T) {
	for names, want := range map[bool]string{false: "", true: "caf\uFFFD"} {
		m := newModule()
		m.Names, m.Funcs[0].Name = names, "caf\xe9"
		if got := load(t, wasm.Link(m)).ExportedFunction("_start").Definition().Name(); got != want {
			t.Errorf("the name is %q, want %q", got, want)
		}
	}
}

func TestSignedNumbers(t *testing.T) {
	for _, n := range []int64{0, 63, 64, -64, -65, 8191, 8192, math.MaxInt64, math.MinInt64} {
		m := new(wasm.Module)
		body := append(leb.AppendSigned([]byte{noLocals, i64Const}, n), end)
		m.Funcs = []wasm.Func{{Type: m.Type(nil, []wasm.ValueType{wasm.I64}), Body: body}}
		results, err := load(t, wasm.Link(m)).ExportedFunction("_start").Call(t.Context())
		if err != nil || int64(results[0]) != n {
			t.Errorf("%d came back as %d: %v", n, results, err)
		}
	}
}
