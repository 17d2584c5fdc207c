package pathway

// The ways to colour a disc.
const (
	Isotopologues = "isotopologues"
	Labelled      = "labelled"
	Fold          = "fold"
	Plain         = "none"
)

// Settings say what a map shows.
type Settings struct {
	Colour      string `setting:"colour" choices:"auto|isotopologues|labelled|fold|none" help:"What fills a disc: the corrected isotopologue fractions, the labelled against the unlabelled, or the fold change between two sets. auto takes the first with a tracer, and else the fold if there are two sets."`
	Size        string `setting:"size" choices:"pool|fixed" help:"What the size of a disc shows."`
	RelativeTo  string `setting:"relative-to" help:"A sample or a set, by whose pools the others are divided. Without one, the size is the pool's own signal."`
	Sets        string `setting:"sets" help:"Only the samples of these sets, such as control,treated. A fold is the second over the first."`
	Steps       string `setting:"steps" choices:"auto|time|samples|sets" help:"What the animation plays through. auto is the times of the sample sheet, with replicates averaged, or without them the samples in order."`
	NoCofactors bool   `setting:"no-cofactors" help:"Hide the cofactors."`
	NoEnzymes   bool   `setting:"no-enzymes" help:"Hide the names of the enzymes."`
}

// Defaults returns the usual settings.
func Defaults() Settings { return Settings{Colour: "auto", Size: "pool", Steps: "auto"} }
