package pathway

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/elute-ms/elute/internal/result"
)

// This file gives the reactions their lines.

const (
	// The largest disc of a map has a radius between these, as its nodes leave room.
	leastRoom, mostRoom = 13.0, 26.0
	// DotRadius is that of a cofactor's node.
	DotRadius = 3.5
	// gap parts an arrow from a disc.
	gap = 3.0
)

// Arrow is a line, with a head at some of its ends.
type Arrow struct {
	Line          []r2.Vec
	Heads         [2]bool
	Lumped, Minor bool // a minor one is a cofactor's
	ends          [2]int
}

// route is a reaction's lines, and the place and direction of its middle.
type route struct {
	arrows      []Arrow
	middle, way r2.Vec
}

func between(a, b r2.Vec, share float64) r2.Vec { return r2.Add(a, r2.Scale(share, r2.Sub(b, a))) }

func along(p, way r2.Vec, length float64) r2.Vec { return r2.Add(p, r2.Scale(length, way)) }

func distance(a, b r2.Vec) float64 { return math.Sqrt(r2.Norm2(r2.Sub(a, b))) }

// heading returns the direction from one point to another; to the right, if they are one.
func heading(from, to r2.Vec) r2.Vec {
	if from == to {
		return r2.Vec{X: 1}
	}
	return r2.Unit(r2.Sub(to, from))
}

// leftOf is as one sees it on the page, where y runs down.
func leftOf(way r2.Vec) r2.Vec { return r2.Vec{X: way.Y, Y: -way.X} }

// bezier returns points along a curve of any order, by de Casteljau's rule.
func bezier(controls ...r2.Vec) (line []r2.Vec) {
	const pieces = 24
	for i := range pieces + 1 {
		p := slices.Clone(controls)
		for n := len(p) - 1; n > 0; n-- {
			for k := range n {
				p[k] = between(p[k], p[k+1], float64(i)/pieces)
			}
		}
		line = append(line, p[0])
	}
	return line
}

func distanceToLine(p r2.Vec, line []r2.Vec) float64 {
	least := math.Inf(1)
	for i := 1; i < len(line); i++ {
		step := r2.Sub(line[i], line[i-1])
		share := r2.Dot(r2.Sub(p, line[i-1]), step) / max(r2.Norm2(step), 1e-12)
		least = min(least, distance(p, between(line[i-1], line[i], min(max(share, 0), 1))))
	}
	return least
}

// routeOf draws a reaction, from centre to centre. places holds the nodes as they are now.
func routeOf(m *result.Map, r *result.Reaction, places []r2.Vec, bend float64) (t route) {
	if r.Curves != nil {
		return givenRoute(m, r, places)
	}
	from, to := places[r.From[0]], places[r.To[0]]
	way := heading(from, to)
	line := bezier(from, along(between(from, to, 0.5), leftOf(way), 2*bend*distance(from, to)), to)
	// The others meet it after the last that joins, and before the first that leaves.
	joins, leaves := 0.0, 1.0
	share := func(node int) float64 { return r2.Dot(r2.Sub(places[node], from), way) / max(distance(from, to), 1) }
	for _, node := range r.From {
		joins = max(joins, share(node))
	}
	for _, node := range r.To {
		leaves = min(leaves, share(node))
	}
	i := int(math.Round(min(max((joins+leaves)/2, 0.3), 0.7) * float64(len(line)-1)))
	t.middle, t.way = line[i], heading(line[i-1], line[i+1])
	t.arrows = []Arrow{{Line: line, Heads: [2]bool{r.Reversible, true}, Lumped: r.Lumped, ends: [2]int{r.From[0], r.To[0]}}}
	for side, nodes := range [][]int{r.From[1:], r.To[1:]} {
		for _, node := range nodes {
			// It meets the arrow at a tangent, on the side of its own kind.
			const shortest = 35
			way := r2.Scale(float64(2*side-1), t.way)
			control := along(t.middle, way, max(shortest, 0.5*r2.Dot(r2.Sub(places[node], t.middle), way)))
			t.arrows = append(t.arrows, Arrow{Line: bezier(t.middle, control, places[node]), Heads: [2]bool{false, r.Reversible || side == 1}, Lumped: r.Lumped, ends: [2]int{-1, node}})
		}
	}
	return t
}

// givenRoute has the ends of a map's own curves follow their nodes.
func givenRoute(m *result.Map, r *result.Reaction, places []r2.Vec) route {
	t := route{middle: r.Middle, way: r2.Vec{Y: 1}}
	for _, c := range r.Curves {
		a := Arrow{Heads: c.Heads, ends: c.Ends}
		if c.Points[0] == r.Middle || c.Points[3] == r.Middle {
			t.way = heading(c.Points[0], c.Points[3])
		}
		for _, node := range c.Ends {
			if node >= 0 {
				follow(&c, node, r2.Sub(places[node], m.Nodes[node].At))
				a.Minor = a.Minor || m.Nodes[node].Cofactor != ""
			}
		}
		a.Line = bezier(c.Points[:]...)
		t.arrows = append(t.arrows, a)
	}
	return t
}

// follow moves the ends that a curve has at a node.
func follow(c *result.Curve, node int, move r2.Vec) {
	for end := range c.Ends {
		if c.Ends[end] == node {
			c.Points[3*end], c.Points[1+end] = r2.Add(c.Points[3*end], move), along(c.Points[1+end], move, 0.5)
		}
	}
}

// clearance returns how near a route comes to a disc that is not its own.
func (t *route) clearance(m *result.Map, places []r2.Vec) float64 {
	least := float64(2 * mostRoom)
	for _, a := range t.arrows {
		near := grown(boxAround(a.Line...), least)
		for node, p := range places {
			if m.Nodes[node].Cofactor == "" && near.Contains(p) && node != a.ends[0] && node != a.ends[1] {
				least = min(least, distanceToLine(p, a.Line))
			}
		}
	}
	return least
}

// routesOf bends an arrow that would cross a disc, or lie on another.
func routesOf(m *result.Map, places []r2.Vec) (routes []route) {
	const apart = 14
	for i := range m.Reactions {
		r := &m.Reactions[i]
		var best route
		most := -1.0
		for _, more := range []float64{0, 0.12, -0.12, 0.24, -0.24, 0.36, -0.36, 0.5, -0.5} {
			t := routeOf(m, r, places, r.Bend+more)
			room := t.clearance(m, places)
			if slices.ContainsFunc(routes, func(other route) bool { return distance(other.middle, t.middle) < apart }) {
				room = 0
			}
			if room > most {
				best, most = t, room
			}
			if most >= mostRoom+gap || r.Curves != nil {
				break
			}
		}
		routes = append(routes, best)
	}
	return routes
}

// Places returns where each node is, given those that were moved.
func Places(m *result.Map, moved map[string]r2.Vec) (places []r2.Vec) {
	for _, n := range m.Nodes {
		p, found := moved[n.Key]
		if !found {
			p = n.At
		}
		places = append(places, p)
	}
	return places
}

// Room returns the radius of the largest disc that a map has room for, as it came.
func Room(m *result.Map) float64 {
	places, room := Places(m, nil), mostRoom
	for _, t := range routesOf(m, places) {
		room = min(room, t.clearance(m, places)-gap)
	}
	for i := range places {
		for j := range i {
			room = min(room, roomBetween(m, i, j, distance(places[i], places[j])))
		}
	}
	return max(room, leastRoom)
}

// roomBetween returns the radius that two nodes leave a disc.
func roomBetween(m *result.Map, a, b int, apart float64) float64 {
	switch a, b := m.Nodes[a].Cofactor != "", m.Nodes[b].Cofactor != ""; {
	case a && b:
		return apart + leastRoom - gap
	case a || b:
		return apart - DotRadius - gap
	}
	return apart/2 - gap
}

// trimmed returns a line without what lies within a radius of its start.
func trimmed(line []r2.Vec, radius float64) []r2.Vec {
	i := slices.IndexFunc(line, func(p r2.Vec) bool { return distance(p, line[0]) > radius })
	if i < 0 {
		return nil
	}
	inner, outer := distance(line[i-1], line[0]), distance(line[i], line[0])
	return append([]r2.Vec{between(line[i-1], line[i], (radius-inner)/(outer-inner))}, line[i:]...)
}

// trim ends an arrow short of its discs, and reports whether any of it is left.
func (a *Arrow) trim(radii []float64) bool {
	for _, node := range a.ends {
		if node >= 0 {
			a.Line = trimmed(a.Line, radii[node]+gap)
		}
		slices.Reverse(a.Line)
	}
	return len(a.Line) > 1
}

// Shortened returns an arrow without a length at one end, and the two ends of what was cut: the tip first.
func (a Arrow) Shortened(end int, length float64) (rest Arrow, tip, base r2.Vec) {
	if a.Line = slices.Clone(a.Line); end == 1 {
		slices.Reverse(a.Line)
	}
	tip, base = a.Line[0], a.Line[len(a.Line)-1]
	if cut := trimmed(a.Line, 0.9*length); cut != nil {
		a.Line, base = cut, along(tip, heading(tip, cut[0]), length)
	}
	if end == 1 {
		slices.Reverse(a.Line)
	}
	return a, tip, base
}
