package chem

// Compound is an entry of a list. What the list does not say is zero.
type Compound struct {
	Name, ID, Category string
	Synonyms           []string

	Formula Formula
	// Charged says that the formula is that of an ion, such as choline's.
	Charged bool
	Mass    float64 // of the neutral molecule
	MZ      float64
	// Rounding is how far off the mass or m/z that is used may be, for want of digits.
	Rounding float64

	Adduct *Adduct
	Charge int // with its sign where Sign is known
	Sign   int // its polarity

	RT, RTWindow float64 // minutes
	// Sites is the number of atoms that the first tracer can label, where that is not all of its element.
	Sites int

	Transitions []Transition
}

// Transition is a listed pair of precursor and product.
type Transition struct {
	Q1, Q3, Energy float64
	// Rounding is how far off Q3 may be, for want of digits.
	Rounding float64
	Product  Formula
}
