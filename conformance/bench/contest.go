package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A contest builds each program of a folder in several ways, and compares the cost of running
// them with that of the first way.
type contest struct {
	title      string
	folder     string
	contenders []contender
	// counted means that the cost is the number that the runner writes last to stderr, not time.
	counted bool
	charted bool
}

// A contender is a way to build and run a program. In its commands, $SX is the compiler, $SOURCE
// the program's path without an extension, $OUT the built file, and $COUNTER the qemu plugin.
type contender struct {
	name       string
	build, run []string
}

var (
	words = strings.Fields

	// The C is held to sx's rules: integers wrap, and floats are neither fused nor checked.
	cFlags = " -O2 -fwrapv -ffp-contract=off -fno-math-errno -o $OUT $SOURCE.c -lm"

	directly = words("$OUT")
	counting = words("qemu-aarch64 -plugin $COUNTER $OUT")
	// Node 20 crashes now and then when its collector runs inside a fast call to WASI.
	inNode = words("node --no-warnings --no-turbo-fast-api-calls " + home + "/testdata/wasi.js $OUT")
)

var native = contest{
	title: "Run time on this machine, as a share of gcc's", folder: "programs", charted: true,
	contenders: []contender{
		{"gcc -O2", words("gcc" + cFlags), directly},
		{"sx -unchecked", words("$SX build -unchecked -o $OUT $SOURCE.sx"), directly},
		{"sx", words("$SX build -o $OUT $SOURCE.sx"), directly},
		{"clang -O2", words("clang" + cFlags), directly},
	},
}

var wasm = contest{
	title: "Run time as wasm in Node, as a share of clang's", folder: "programs",
	contenders: []contender{
		{"clang -O2", words("clang --target=wasm32-wasi" + cFlags), inNode},
		{"sx -unchecked", words("$SX build -unchecked -os wasi -o $OUT $SOURCE.sx"), inNode},
	},
}

var arm64 = contest{
	title: "Instructions executed on arm64, as a share of gcc's", folder: "programs", counted: true,
	contenders: []contender{
		{"gcc -O2", words("aarch64-linux-gnu-gcc -static" + cFlags), counting},
		{"sx -unchecked", words("$SX build -unchecked -os linux -arch arm64 -o $OUT $SOURCE.sx"), counting},
	},
}

var esque = contest{
	title: "Run time of esque, as a share of gcc's", folder: "esque",
	contenders: []contender{
		{"gcc -O2", words("gcc" + cFlags), directly},
		{"esque", words("$SX build -o $OUT $SOURCE.esq"), directly},
	},
}

var xe = contest{
	title: "Run time of XE, as a share of CPython's", folder: "xe",
	contenders: []contender{
		{"CPython", nil, words("python3 $SOURCE.py")},
		{"XE", words("$SX build -o $OUT $SOURCE.xe"), directly},
	},
}

var maxon = contest{
	title: "Run time of Maxon, as a share of Go's", folder: "maxon",
	contenders: []contender{
		{"Go", words("go build -o $OUT $SOURCE.go"), directly},
		{"Maxon", words("$SX build -o $OUT $SOURCE.maxon"), directly},
	},
}

// row is the result for one program: each later contender's cost as a share of the first's.
type row struct {
	program string
	ratios  []float64
}

func (c contest) run(b *bench) error {
	if c.counted {
		if _, err := execute("gcc", "-O2", "-shared", "-fPIC", "-o", b.path("counter.so"), home+"/testdata/count.c"); err != nil {
			return err
		}
	}
	outputs, err := filepath.Glob(filepath.Join(home, c.folder, "*.out"))
	if err != nil || len(outputs) == 0 {
		return errors.New("found no programs; run this from the top of the repository")
	}
	columns := []string{"Program"}
	for _, contender := range c.contenders {
		columns = append(columns, contender.name)
	}
	printHeading(c.title, columns...)

	var rows []row
	for _, output := range outputs {
		source := strings.TrimSuffix(output, ".out")
		r := row{program: filepath.Base(source)}
		if len(b.programs) > 0 && !slices.Contains(b.programs, r.program) {
			continue
		}
		costs, err := c.measure(b, source)
		if err != nil {
			return fmt.Errorf("%s: %w", r.program, err)
		}
		for _, cost := range costs[1:] {
			r.ratios = append(r.ratios, cost/costs[0])
		}
		if rows = append(rows, r); c.counted {
			r.print(fmt.Sprintf("%.0f M", costs[0]/1e6))
		} else {
			r.print(fmt.Sprintf("%.3f s", costs[0]))
		}
	}
	if len(rows) == 0 {
		return nil
	}
	mean, worst := summarise(rows)
	mean.print("")
	worst.print("")
	if c.charted && b.chart != "" {
		return os.WriteFile(b.chart, chart(c, append(rows, mean)), 0o666)
	}
	return nil
}

// measure returns each contender's least cost. They take turns, so that a disturbance hits all alike.
func (c contest) measure(b *bench, source string) ([]float64, error) {
	want, err := os.ReadFile(source + ".out")
	if err != nil {
		return nil, err
	}
	expand := func(i int, command []string) (expanded []string) {
		replacer := strings.NewReplacer("$SX", b.sx, "$SOURCE", source, "$OUT", b.path("program"+strconv.Itoa(i)), "$COUNTER", b.path("counter.so"))
		for _, word := range command {
			expanded = append(expanded, replacer.Replace(word))
		}
		return expanded
	}
	for i, contender := range c.contenders {
		if contender.build != nil {
			if _, err := execute(expand(i, contender.build)...); err != nil {
				return nil, err
			}
		}
	}
	costs := slices.Repeat([]float64{math.Inf(1)}, len(c.contenders))
	for run := 0; run == 0 || run < b.runs && !c.counted; run++ {
		for i, contender := range c.contenders {
			o, err := execute(expand(i, contender.run)...)
			if err != nil {
				return nil, err
			}
			if o.stdout != string(want) {
				return nil, fmt.Errorf("%s gave the wrong output", contender.name)
			}
			cost := b.seconds(o)
			if c.counted {
				if cost, err = strconv.ParseFloat(strings.TrimSpace(o.stderr), 64); err != nil {
					return nil, err
				}
			}
			costs[i] = min(costs[i], cost)
		}
	}
	return costs, nil
}

func summarise(rows []row) (mean, worst row) {
	columns := len(rows[0].ratios)
	mean = row{"geometric mean", slices.Repeat([]float64{1}, columns)}
	worst = row{"worst", make([]float64, columns)}
	for _, r := range rows {
		for i, ratio := range r.ratios {
			mean.ratios[i] *= math.Pow(ratio, 1/float64(len(rows)))
			worst.ratios[i] = max(worst.ratios[i], ratio)
		}
	}
	return mean, worst
}

func (r row) print(baseline string) {
	cells := []string{r.program, baseline}
	for _, ratio := range r.ratios {
		if ratio < 0.1 {
			cells = append(cells, fmt.Sprintf("%.3f", ratio))
		} else {
			cells = append(cells, fmt.Sprintf("%.2f", ratio))
		}
	}
	printRow(cells...)
}
