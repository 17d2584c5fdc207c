package quality

import (
	"math"

	"github.com/elute-ms/elute/internal/dsp"
)

const hiddenUnits = 10

// Network has one hidden layer, and direct links from the inputs to the output.
// Those go on ranking peaks after the hidden units have all made up their minds.
type Network struct {
	mean, scale Values // standardise the inputs; a scale of 0 leaves one out
	weights
}

type weights struct {
	hidden          [len(Values{})][hiddenUnits]float64
	biases, outputs [hiddenUnits]float64
	direct          Values
	bias            float64
}

// Score implements Model.
func (n *Network) Score(e *Evidence) float64 {
	values := e.Values()
	return n.Predict(&values)
}

// Predict returns the quality for a feature's inputs.
func (n *Network) Predict(values *Values) float64 {
	_, _, logit := n.forward(values)
	return logistic(logit)
}

func logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

func (n *Network) forward(values *Values) (x Values, units [hiddenUnits]float64, logit float64) {
	units, logit = n.biases, n.bias
	for i, v := range values {
		x[i] = (v - n.mean[i]) * n.scale[i]
		logit += n.direct[i] * x[i]
	}
	if dsp.HasVectors {
		weighAVX2(&units, &n.hidden, x[:])
	} else {
		for i, v := range x {
			for u := range units {
				units[u] += n.hidden[i][u] * v
			}
		}
	}
	for u, v := range units {
		units[u] = v / math.Sqrt(1+v*v) // as tanh, but cheaper
		logit += n.outputs[u] * units[u]
	}
	return x, units, logit
}
