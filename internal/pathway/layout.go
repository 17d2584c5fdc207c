package pathway

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/elute-ms/elute/internal/result"
)

// Laying out a table of reactions:
//
//  1. Metabolites that a reaction joins are one step apart, and others as far as the shortest path between them.
//  2. For each connected part, find places whose distances come nearest to those (stress, by the stochastic descent of
//     Zheng, Pawar and Goodman, IEEE TVCG 25:2738, 2019). Chains become lines, and cycles rings.
//  3. Push apart the nodes that crowd each other or lie on an arrow.
//  4. Turn each part to lie level, with its first metabolite on the left, and put the parts in rows.

const (
	// stepLength has room for two discs, and for an enzyme and cofactors between them.
	stepLength = 175
	// The least distances of a node from another, and from an arrow.
	nodesApart, arrowApart = 125, 55
)

// LayOut gives a map's nodes their places. The same map always gets the same.
func LayOut(m *result.Map) {
	links := make([][]int, len(m.Nodes))
	for _, r := range m.Reactions {
		nodes := slices.Concat(r.From, r.To)
		for _, node := range nodes {
			links[node] = append(links[node], nodes...)
		}
	}
	steps, places := make([][]float64, len(links)), make([]r2.Vec, len(links))
	var parts [][]int
	for node := range links {
		var reached []int
		if steps[node], reached = stepsFrom(links, node); slices.Min(reached) == node {
			parts = append(parts, reached)
		}
	}
	slices.SortStableFunc(parts, func(a, b []int) int { return len(b) - len(a) })
	var corner r2.Vec
	bottom, widest := 0.0, 1.6*stepLength*math.Sqrt(float64(len(links)))
	for _, part := range parts {
		lessenStress(places, part, steps)
		spread(places, part, m.Reactions)
		box := level(places, part)
		if widest = max(widest, box.Size().X); corner.X+box.Size().X > widest {
			corner = r2.Vec{Y: bottom + stepLength}
		}
		for _, node := range part {
			p := r2.Add(corner, r2.Sub(places[node], box.Min))
			m.Nodes[node].At = r2.Vec{X: math.Round(p.X), Y: math.Round(p.Y)}
		}
		corner.X, bottom = corner.X+box.Size().X+1.5*stepLength, max(bottom, corner.Y+box.Size().Y)
	}
}

// stepsFrom searches breadth first, and also returns the nodes that it reaches.
func stepsFrom(links [][]int, start int) (steps []float64, reached []int) {
	steps, reached = make([]float64, len(links)), []int{start}
	for i := 0; i < len(reached); i++ {
		for _, next := range links[reached[i]] {
			if next != start && steps[next] == 0 {
				steps[next], reached = steps[reached[i]]+1, append(reached, next)
			}
		}
	}
	return steps, reached
}

// setApart moves two points along their line by a share of what their distance lacks.
func setApart(a, b *r2.Vec, wanted, share float64) {
	way, move := heading(*a, *b), share*(wanted-distance(*a, *b))/2
	*a, *b = along(*a, way, -move), along(*b, way, move)
}

func lessenStress(places []r2.Vec, nodes []int, steps [][]float64) {
	const rounds, lastRate = 60, 0.05
	random := rand.New(rand.NewPCG(1, 2))
	var pairs [][2]int
	for i, a := range nodes {
		places[a] = r2.Vec{X: random.Float64(), Y: random.Float64()}
		for _, b := range nodes[:i] {
			pairs = append(pairs, [2]int{a, b})
		}
	}
	firstRate := 4 * math.Pow(slices.Max(steps[nodes[0]])+1, 2)
	for round := range rounds {
		rate := firstRate * math.Pow(lastRate/firstRate, float64(round)/(rounds-1))
		random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
		for _, p := range pairs {
			n := steps[p[0]][p[1]]
			setApart(&places[p[0]], &places[p[1]], n*stepLength, min(rate/(n*n), 1))
		}
	}
}

func spread(places []r2.Vec, nodes []int, reactions []result.Reaction) {
	const rounds = 60
	for range rounds {
		for i, a := range nodes {
			for _, b := range nodes[:i] {
				if distance(places[a], places[b]) < nodesApart {
					setApart(&places[a], &places[b], nodesApart, 1)
				}
			}
		}
		for _, r := range reactions {
			from, to := r.From[0], r.To[0]
			for i := 0; i < len(nodes) && (i > 0 || slices.Contains(nodes, from)); i++ {
				p, left := places[nodes[i]], leftOf(heading(places[from], places[to]))
				if lack := arrowApart - distanceToLine(p, []r2.Vec{places[from], places[to]}); lack > 0 && nodes[i] != from && nodes[i] != to {
					places[nodes[i]] = along(p, left, math.Copysign(lack/2, r2.Dot(left, r2.Sub(p, places[from]))))
				}
			}
		}
	}
}

// level turns nodes so that their longest axis runs from left to right, and returns the box around them.
func level(places []r2.Vec, nodes []int) r2.Box {
	var centre r2.Vec
	for _, node := range nodes {
		centre = along(centre, places[node], 1/float64(len(nodes)))
	}
	var xx, xy float64
	for _, node := range nodes {
		p := r2.Sub(places[node], centre)
		xx, xy = xx+p.X*p.X-p.Y*p.Y, xy+2*p.X*p.Y
	}
	angle := -math.Atan2(xy, cmp.Or(xx, 1e-9)) / 2
	if r2.Rotate(places[nodes[0]], angle, centre).X > centre.X {
		angle += math.Pi
	}
	var turned []r2.Vec
	for _, node := range nodes {
		places[node] = r2.Rotate(places[node], angle, centre)
		turned = append(turned, places[node])
	}
	return boxAround(turned...)
}
