package conformance_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"sx/conformance"
	"sx/conformance/casetest"
)

// A question is a line for testdata/floats.sx, and a judge of the line that it answers with.
type question struct {
	line  string
	judge func(answer string) error
}

func ask(t *testing.T, machine *conformance.Machine, questions []question) (answers string) {
	var input []byte
	for _, q := range questions {
		input = fmt.Appendln(input, q.line)
	}
	outcome, err := machine.Run(t.Context(), build(t, machine, "testdata/floats.sx"), input)
	if err != nil || outcome.Status != 0 {
		t.Fatalf("status %d, error %v: %s", outcome.Status, err, outcome.Stderr)
	}
	return string(outcome.Stdout)
}

// quiz judges the answers on wasm, which runs on any host, and wants the same on every other target.
func quiz(t *testing.T, questions []question) {
	reference := strings.Split(ask(t, casetest.Machine(t, wasi), questions), "\n")
	if len(reference) != len(questions)+1 {
		t.Fatalf("%d answers to %d questions", len(reference)-1, len(questions))
	}
	wrong := 0
	for i, q := range questions {
		if err := q.judge(reference[i]); err != nil {
			t.Errorf("%.100s: %v", q.line, err)
			if wrong++; wrong == 20 {
				t.FailNow()
			}
		}
	}
	casetest.OnEveryTarget(t, func(t *testing.T, machine *conformance.Machine) {
		if machine.Target == wasi {
			return
		}
		for i, answer := range strings.Split(ask(t, machine, questions), "\n") {
			if answer != reference[i] {
				t.Fatalf("%.100s: got %s, but %s on wasm", questions[i].line, answer, reference[i])
			}
		}
	})
}

func exactly(want string) func(string) error {
	return func(got string) error {
		if got != want {
			return fmt.Errorf("got %s, want %s", got, want)
		}
		return nil
	}
}

func hex(x float64) string { return strconv.FormatUint(math.Float64bits(x), 16) }

// finiteFloats has every power of two with its neighbours, and random ones of any size and near 1.
func finiteFloats(random *rand.Rand) (floats []float64) {
	for exponent := -1074; exponent <= 1023; exponent++ {
		x := math.Ldexp(1, exponent)
		floats = append(floats, x, math.Nextafter(x, 0), math.Nextafter(x, math.MaxFloat64),
			math.Ldexp(random.Float64(), exponent), random.NormFloat64()*100, float64(random.IntN(1e6))/1000)
	}
	return floats
}

func TestFloatText(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var questions []question
	parse := func(text string) {
		want, _ := strconv.ParseFloat(text, 64) // out of range it gives infinity, as we do
		questions = append(questions, question{"parse " + text, exactly(hex(want))})
	}
	for i, x := range append(finiteFloats(random), 1e23, 5e22, math.MaxFloat64) {
		decimals := random.IntN(21)
		narrow := math.Float32frombits(random.Uint32N(0xFF << 23))
		questions = append(questions,
			question{fmt.Sprint("fixed ", hex(x), " ", decimals), exactly(strconv.FormatFloat(x, 'f', decimals, 64))},
			question{"shortest " + hex(x), exactly(shortest(x, 64))},
			question{"shortest32 " + hex(float64(narrow)), exactly("[" + shortest(float64(narrow), 32) + "]")})
		parse(strconv.FormatFloat(x, 'e', random.IntN(20), 64))
		if i%17 == 0 {
			// Exactly halfway to the next float, and then above that by a far-off digit.
			half := new(big.Float).SetPrec(60).Add(big.NewFloat(x), big.NewFloat(math.Nextafter(x, math.MaxFloat64)))
			digits, exponent, _ := strings.Cut(half.SetMantExp(half, -1).Text('e', 800), "e")
			parse(digits + "e" + exponent)
			parse(digits + "1e" + exponent)
		}
	}
	quiz(t, questions)
}

func shortest(x float64, bits int) string {
	digits, exponentText, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, bits), "e")
	if exponent, _ := strconv.Atoi(exponentText); exponent >= 21 || exponent < -7 {
		return fmt.Sprint(digits, "e", exponent)
	}
	text := strconv.FormatFloat(x, 'f', -1, bits)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text
}

func TestMathsIsWithinOneUnit(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	anySize := func() float64 { return math.Ldexp(between(0.5, 1), random.IntN(2090)-1070) }
	var questions []question
	add := func(name string, x, y float64, want *big.Float) {
		questions = append(questions, question{fmt.Sprint(name, " ", hex(x), " ", hex(y)), withinOneUnit(want)})
	}

	// Of all f64s, the first lies closest to a multiple of pi/2.
	angles := []float64{math.Ldexp(6381956970095103, 797), math.MaxFloat64, 1e22, 1e6}
	for range 300 {
		angles = append(angles, between(-7, 7), between(-1e6, 1e6), -anySize(), anySize(), float64(random.IntN(1e6))*math.Pi/2)

		x := between(-745, 709)
		add("exp", x, 0, preciseExp(precise(x)))
		for _, x := range []float64{anySize(), between(0.5, 2)} {
			log := preciseLog(x)
			y := between(-700, 700) / math.Log(x)
			add("log", x, 0, log)
			add("log2", x, 0, quotient(log, preciseLog(2)))
			add("log10", x, 0, quotient(log, preciseLog(10)))
			add("pow", x, y, preciseExp(product(log, precise(y))))
		}

		x, y := between(-1, 1), random.NormFloat64()
		leg := precise(0).Sqrt(sum(precise(1), product(precise(x), precise(-x))))
		add("atan2", y, x, preciseAngle(precise(y), precise(x)))
		add("asin", x, 0, preciseAngle(precise(x), leg))
		add("acos", x, 0, preciseAngle(leg, precise(x)))

		x, y = anySize(), anySize()
		add("atan2", y, x, preciseAngle(precise(y), precise(x)))
		add("hypot", x, x*0.7, preciseHypot(precise(x), precise(x*0.7)))
		questions = append(questions, question{fmt.Sprint("fmod ", hex(x), " ", hex(y)), exactly(hex(math.Mod(x, y)))})
	}
	for _, x := range angles {
		sin, cos := preciseSinCos(precise(x))
		add("sin", x, 0, sin)
		add("cos", x, 0, cos)
		add("tan", x, 0, quotient(sin, cos))
	}
	quiz(t, questions)
}

// withinOneUnit accepts only the floats on either side of the true value.
func withinOneUnit(want *big.Float) func(string) error {
	return func(answer string) error {
		bits, err := strconv.ParseUint(answer, 16, 64)
		got := math.Float64frombits(bits)
		if err != nil || math.IsNaN(got) ||
			want.Cmp(precise(math.Nextafter(got, math.Inf(-1)))) <= 0 || want.Cmp(precise(math.Nextafter(got, math.Inf(1)))) >= 0 {
			return fmt.Errorf("got %v, want %.20g", got, want)
		}
		return nil
	}
}
