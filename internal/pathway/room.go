package pathway

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/elute-ms/elute/internal/result"
)

// MakeRoom nudges the nodes of a map that was drawn for small dots, until discs fit between its arrows.
func MakeRoom(m *result.Map) {
	const wanted, rounds, directions, step, farthest = 21.0, 3, 16, 3.0, 24.0
	for range rounds {
		places := Places(m, nil)
		var arrows []Arrow
		var boxes []r2.Box
		for _, t := range routesOf(m, places) {
			for _, a := range t.arrows {
				arrows, boxes = append(arrows, a), append(boxes, grown(boxAround(a.Line...), wanted+gap))
			}
		}
		roomAt := func(node int, p r2.Vec) float64 {
			room := wanted
			for i := 0; i < len(arrows) && m.Nodes[node].Cofactor == ""; i++ {
				if a := &arrows[i]; boxes[i].Contains(p) && a.ends[0] != node && a.ends[1] != node {
					room = min(room, distanceToLine(p, a.Line)-gap)
				}
			}
			for other := range places {
				if other != node {
					room = min(room, roomBetween(m, node, other, distance(p, places[other])))
				}
			}
			return room
		}
		for node, at := range places {
			most := roomAt(node, at)
			for far := step; far <= farthest && most < wanted; far += step {
				for i := range directions {
					p := along(at, r2.Rotate(r2.Vec{X: 1}, 2*math.Pi*float64(i)/directions, r2.Vec{}), far)
					if room := roomAt(node, p); room > most {
						places[node], most = p, room
					}
				}
			}
			moveNode(m, node, places[node])
		}
	}
}

func moveNode(m *result.Map, node int, to r2.Vec) {
	move := r2.Sub(to, m.Nodes[node].At)
	for i := 0; i < len(m.Reactions) && move != (r2.Vec{}); i++ {
		for k := range m.Reactions[i].Curves {
			follow(&m.Reactions[i].Curves[k], node, move)
		}
	}
	m.Nodes[node].At = to
}
