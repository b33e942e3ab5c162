package model_test

import (
	"testing"

	"github.com/lastro/lastro/model"
)

func BenchmarkAt(b *testing.B) {
	for _, name := range []string{"maya", "amaral"} {
		m, err := model.Load("../models/" + name + ".mod")
		if err != nil {
			b.Fatal(err)
		}
		e, theta := m.NewEvaluator(), initial(m)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := e.At(theta); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkLoad300Variables(b *testing.B) {
	for b.Loop() {
		if _, err := load(manySectors); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkAtWithNewton(b *testing.B) {
	m, err := load(growth)
	if err != nil {
		b.Fatal(err)
	}
	e, theta := m.NewEvaluator(), []float64{0.33, 0.985}
	for b.Loop() {
		if _, err := e.At(theta); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkAtWithSteadyStateFile(b *testing.B) {
	m, err := model.Load("../bench/dynare/testdata/labour.mod")
	if err != nil {
		b.Fatal(err)
	}
	for name, e := range map[string]*model.Evaluator{"compiled": m.NewEvaluator(), "interpreted": m.NewInterpreter()} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			theta := initial(m)
			for b.Loop() {
				if _, err := e.At(theta); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
