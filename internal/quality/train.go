package quality

import (
	"math"
	"math/rand/v2"
)

// Example is a feature whose truth is known.
type Example struct {
	Values Values
	Good   bool
	Weight float64
}

// Training is by Adam (Kingma and Ba 2015, arXiv:1412.6980) on the cross-entropy,
// in batches. After each step the weights are put back on the side that their
// input's direction allows.
type schedule struct {
	steps int
	rate  float64
	pull  float64 // toward the anchor's weights
}

// doubt is the share of labels taken to be wrong. It keeps scores off 0 and 1,
// where they could no longer rank.
const doubt = 0.0002

// Train fits a network to the examples' first so many inputs, from random weights.
func Train(examples []Example, inputs int, seed uint64) *Network {
	n, random := new(Network), rand.New(rand.NewPCG(seed, 0))
	for i, input := range Inputs() {
		var sum, squares float64
		for j := range examples {
			sum, squares = sum+examples[j].Values[i], squares+examples[j].Values[i]*examples[j].Values[i]
		}
		n.mean[i] = sum / float64(len(examples))
		if variance := squares/float64(len(examples)) - n.mean[i]*n.mean[i]; i < inputs && variance > 1e-9 {
			n.scale[i] = 1 / math.Sqrt(variance)
		}
		for u := range hiddenUnits {
			n.hidden[i][u] = input.Direction * 0.5 * math.Pow(random.Float64(), 4)
		}
	}
	for u := range hiddenUnits {
		n.biases[u], n.outputs[u] = random.NormFloat64(), 0.3
	}
	n.fit(examples, new(weights), schedule{steps: 30_000, rate: 0.01, pull: 1e-4}, random)
	return n
}

// Adapt returns the network moved toward a user's examples. It is held near the
// weights that it had, the more firmly the fewer the examples, so that a hundred
// are enough to teach it a lab's taste and too few to make it forget.
func (n *Network) Adapt(examples []Example) *Network {
	adapted := *n
	adapted.fit(examples, &n.weights, schedule{steps: 1500, rate: 0.02, pull: 2 / float64(len(examples))}, rand.New(rand.NewPCG(1, 0)))
	return &adapted
}

// limit is the side that a weight must stay on, and how far; no direction leaves it free.
type limit struct{ direction, least float64 }

// each lists the weights and their limits.
func (w *weights) each() (list []*float64, limits []limit) {
	for i, input := range Inputs() {
		list, limits = append(list, &w.direct[i]), append(limits, limit{input.Direction, input.Least})
		for u := range hiddenUnits {
			list, limits = append(list, &w.hidden[i][u]), append(limits, limit{input.Direction, 0})
		}
	}
	for u := range hiddenUnits {
		list, limits = append(list, &w.outputs[u], &w.biases[u]), append(limits, limit{1, 0}, limit{})
	}
	return append(list, &w.bias), append(limits, limit{})
}

func (n *Network) fit(examples []Example, anchor *weights, s schedule, random *rand.Rand) {
	const batch, momentum, memory = 128, 0.9, 0.999
	var gradient weights
	own, limits := n.each()
	slopes, _ := gradient.each()
	anchors, _ := anchor.each()
	mean, square := make([]float64, len(own)), make([]float64, len(own))
	for step := 1; step <= s.steps; step++ {
		gradient = weights{}
		total := 0.0
		for range batch {
			e := &examples[random.IntN(len(examples))]
			n.addGradient(&gradient, e)
			total += e.Weight
		}
		t := float64(step)
		rate := s.rate * (1 - t/float64(s.steps+1)) * math.Sqrt(1-math.Pow(memory, t)) / (1 - math.Pow(momentum, t))
		for k, w := range own {
			slope := *slopes[k] / total
			if limits[k].direction != 0 { // biases are free
				slope += s.pull * (*w - *anchors[k])
			}
			mean[k] += (1 - momentum) * (slope - mean[k])
			square[k] += (1 - memory) * (slope*slope - square[k])
			if *w -= rate * mean[k] / (math.Sqrt(square[k]) + 1e-8); *w*limits[k].direction < limits[k].least {
				*w = limits[k].direction * limits[k].least
			}
		}
	}
}

func (n *Network) addGradient(g *weights, e *Example) {
	x, units, logit := n.forward(&e.Values)
	target := doubt
	if e.Good {
		target = 1 - doubt
	}
	miss := e.Weight * (logistic(logit) - target)
	g.bias += miss
	var back [hiddenUnits]float64
	for u, h := range units {
		g.outputs[u] += miss * h
		back[u] = miss * n.outputs[u] * (1 - h*h) * math.Sqrt(1-h*h)
		g.biases[u] += back[u]
	}
	for i, v := range x {
		g.direct[i] += miss * v
		for u := range back {
			g.hidden[i][u] += back[u] * v
		}
	}
}
