package annotate

import (
	"fmt"
	"math"
	"testing"

	"github.com/elute-ms/elute/internal/ms"
)

func ion(mz, rt float64, polarity ms.Polarity, share float64, amounts ...float64) Ion {
	f := ms.Feature{MZ: mz, RT: rt, Width: 0.1, Polarity: polarity}
	for i := range 120 { // more samples than slots
		f.Peaks = append(f.Peaks, ms.Peak{Origin: ms.Detected, Centre: rt, Area: share * amounts[i%len(amounts)]})
	}
	return NewIon(&f)
}

func TestGlutathionesIonsAreTiedAndStrangersAreNot(t *testing.T) {
	const mass = 307.083806
	own, other := []float64{1, 3, 2}, []float64{3, 1, 1}
	cases := []struct {
		Ion
		want string
	}{
		{ion(308.091082, 5, 1, 1, own...), "0 M0 [M+H]+ 1"},
		{ion(309.094437, 5, 1, 0.108, own...), "0 13C1 [M+H]+ 1"},
		{ion(309.088117, 5, 1, 0.011, own...), "0 15N1 [M+H]+ 1"},
		{ion(310.086878, 5, 1, 0.045, own...), "0 34S1 [M+H]+ 1"},
		{ion(310.097792, 5, 1, 0.005, own...), "0 13C2 [M+H]+ 1"},
		{ion(330.073027, 5, 1, 0.2, own...), "0 M0 [M+Na]+ 1"},
		{ion(291.064533, 5, 1, 0.1, own...), "0 M0 [M+H-NH3]+ 1"},
		{ion(154.549179, 5, 1, 0.3, own...), "0 M0 [M+2H]2+ 2"},
		{ion(155.050857, 5, 1, 0.03, own...), "0 13C1 [M+2H]2+ 2"},
		{ion(306.076530, 5, -1, 0.5, own...), "0 M0 [M-H]- 1"},
		{ion(346.046964, 5, 1, 0.2, other...), "10   0"},  // the mass of [M+K]+, but other amounts
		{ion(325.117631, 5.06, 1, 0.2, own...), "11   0"}, // the mass of [M+NH4]+, but later
		{ion(331.076382, 5, 1, 0.9, own...), "12   0"},    // one 13C above [M+Na]+, but far too tall
	}
	var ions []Ion
	for _, c := range cases {
		ions = append(ions, c.Ion)
	}
	for i, l := range Relate(ions, ms.Tolerance{PPM: 5}, true) {
		if got := fmt.Sprintf("%d %s %s %d", l.Parent, l.Isotope, l.Adduct, l.Charge); got != cases[i].want || l.Parent == 0 && math.Abs(l.Mass-mass) > 1e-5 {
			t.Errorf("m/z %.4f: got %q and the mass %.5f, want %q", ions[i].MZ, got, l.Mass, cases[i].want)
		}
	}
}
