package pathway

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// Placing labels, by local search over fixed candidates (Christensen, Marks and Shieber, ACM Trans Graph 14:203, 1995):
//
//  1. Each item has options. One costs more the further it lies from its subject, and much more for all that it touches.
//  2. Each item in turn takes its cheapest option, given the others', until none changes.
//  3. An item that still touches another tries each option with its neighbours giving way.

const (
	// What it costs to lie on something, and to lie within some pixels of it.
	touching, crowding = 100, 1.5
	elbowRoom          = 4
	mostRounds         = 8
)

type disc struct {
	at     r2.Vec
	radius float64
}

// option is one way to draw an item.
type option struct {
	labels []Label
	arrows []Arrow
	cost   float64
	box    r2.Box // around all of it
}

type placer struct {
	discs      []disc
	arrows     []Arrow
	items      [][]option
	chosen     []int
	neighbours [][]int // the items that each could touch
}

func boxAround(points ...r2.Vec) r2.Box {
	b := r2.Box{Min: points[0], Max: points[0]}
	for _, p := range points {
		b = r2.Box{Min: r2.Vec{X: min(b.Min.X, p.X), Y: min(b.Min.Y, p.Y)}, Max: r2.Vec{X: max(b.Max.X, p.X), Y: max(b.Max.Y, p.Y)}}
	}
	return b
}

func grown(b r2.Box, by float64) r2.Box {
	return r2.Box{Min: r2.Vec{X: b.Min.X - by, Y: b.Min.Y - by}, Max: r2.Vec{X: b.Max.X + by, Y: b.Max.Y + by}}
}

func overlap(a, b r2.Box) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

func distanceToBox(p r2.Vec, b r2.Box) float64 {
	return distance(p, r2.Vec{X: min(max(p.X, b.Min.X), b.Max.X), Y: min(max(p.Y, b.Min.Y), b.Max.Y)})
}

// crosses reports whether a line passes through a box: whether some piece of it has the box's corners on both sides.
func crosses(line []r2.Vec, b r2.Box) bool {
	for i := 1; i < len(line); i++ {
		p, q := line[i-1], line[i]
		if max(p.X, q.X) < b.Min.X || min(p.X, q.X) > b.Max.X || max(p.Y, q.Y) < b.Min.Y || min(p.Y, q.Y) > b.Max.Y {
			continue
		}
		step, size := r2.Sub(q, p), b.Size()
		if 2*math.Abs(r2.Cross(step, r2.Sub(b.Center(), p))) <= math.Abs(step.X)*size.Y+math.Abs(step.Y)*size.X {
			return true
		}
	}
	return false
}

// costOf gives the cost of a box, by whether it hits something when it is grown by a margin.
func costOf(b r2.Box, hits func(r2.Box) bool) float64 {
	switch {
	case !hits(grown(b, elbowRoom)):
		return 0
	case hits(grown(b, 1)):
		return touching
	}
	return crowding
}

func costOfArrows(labels []Label, arrows []Arrow) (cost float64) {
	for i := range labels {
		for _, a := range arrows {
			// A line through a name is less of a loss than a name on a name.
			cost += costOf(labels[i].Box, func(b r2.Box) bool { return crosses(a.Line, b) }) / 2
		}
	}
	return cost
}

// price adds to an item's options the cost of what does not move, and returns the box around them all.
func (p *placer) price(options []option, arrowBoxes []r2.Box) r2.Box {
	var all []r2.Vec
	for i := range options {
		var corners []r2.Vec
		for _, l := range options[i].labels {
			corners = append(corners, l.Box.Min, l.Box.Max)
		}
		for _, a := range options[i].arrows {
			corners = append(corners, a.Line...)
		}
		options[i].box = grown(boxAround(corners...), elbowRoom)
		all = append(all, options[i].box.Min, options[i].box.Max)
	}
	reach := boxAround(all...)
	discs := slices.DeleteFunc(slices.Clone(p.discs), func(d disc) bool { return distanceToBox(d.at, reach) > d.radius })
	var arrows []Arrow
	for i, b := range arrowBoxes {
		if overlap(b, reach) {
			arrows = append(arrows, p.arrows[i])
		}
	}
	for i := range options {
		o := &options[i]
		o.cost += costOfArrows(o.labels, arrows)
		for _, d := range discs {
			for _, l := range o.labels {
				if away := distanceToBox(d.at, l.Box) - d.radius; away < 1 {
					o.cost += 2 * touching
				} else if away < 3*elbowRoom && away > labelGap+0.1 { // it could pass for that disc's name
					o.cost += crowding
				}
			}
			for _, a := range o.arrows {
				if distanceToLine(d.at, a.Line) < d.radius+1 {
					o.cost += 2 * touching
				}
			}
		}
	}
	return reach
}

func clash(a, b *option) (cost float64) {
	if !overlap(a.box, b.box) {
		return 0
	}
	for i := range a.labels {
		for k := range b.labels {
			cost += 2 * costOf(a.labels[i].Box, func(box r2.Box) bool { return overlap(box, b.labels[k].Box) })
		}
	}
	return cost + costOfArrows(a.labels, b.arrows) + costOfArrows(b.labels, a.arrows)
}

// cost returns that of an item's option, with the others as they are.
func (p *placer) cost(item, choice int) float64 {
	o := &p.items[item][choice]
	cost := o.cost
	for _, other := range p.neighbours[item] {
		if p.chosen[other] >= 0 {
			cost += clash(o, &p.items[other][p.chosen[other]])
		}
	}
	return cost
}

// settle gives an item its cheapest option, and returns what that saves.
func (p *placer) settle(item int) (saved float64) {
	before := math.Inf(1)
	if p.chosen[item] >= 0 {
		before = p.cost(item, p.chosen[item])
	}
	least := before
	for choice := range p.items[item] {
		if p.items[item][choice].cost < least {
			if cost := p.cost(item, choice); cost < least {
				p.chosen[item], least = choice, cost
			}
		}
	}
	return before - least
}

// push gives an item the first option for which its neighbours can make way at a gain.
func (p *placer) push(item int) bool {
	now, before := p.cost(item, p.chosen[item]), slices.Clone(p.chosen)
	for choice := 0; choice < len(p.items[item]) && now > touching/4; choice++ {
		if p.items[item][choice].cost >= now {
			continue
		}
		p.chosen[item] = choice
		saved := now - p.cost(item, choice)
		for _, other := range p.neighbours[item] {
			if clash(&p.items[item][choice], &p.items[other][p.chosen[other]]) > touching/4 {
				saved += p.settle(other)
			}
		}
		if saved > 1 {
			return true
		}
		copy(p.chosen, before)
	}
	return false
}

func (p *placer) place() (options []option) {
	var arrowBoxes, reaches []r2.Box
	for _, a := range p.arrows {
		arrowBoxes = append(arrowBoxes, grown(boxAround(a.Line...), 1))
	}
	p.chosen, p.neighbours = slices.Repeat([]int{-1}, len(p.items)), make([][]int, len(p.items))
	for i, item := range p.items {
		reaches = append(reaches, p.price(item, arrowBoxes))
		for j := range i {
			if overlap(reaches[i], reaches[j]) {
				p.neighbours[i], p.neighbours[j] = append(p.neighbours[i], j), append(p.neighbours[j], i)
			}
		}
	}
	for round, changed := 0, true; round < mostRounds && changed; round++ {
		changed = false
		for i := range p.items {
			changed = p.settle(i) > 0 || round > 0 && p.push(i) || changed
		}
	}
	for i, item := range p.items {
		options = append(options, item[max(p.chosen[i], 0)])
	}
	return options
}
