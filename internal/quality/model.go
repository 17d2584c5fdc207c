package quality

import (
	_ "embed" // for the shipped model
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// shipped is written by: go run ./bench model
//
//go:embed model.json
var shipped string

// Model is a *Network or a *MavenNetwork.
type Model interface {
	// Score returns a quality from 0 to 1.
	Score(*Evidence) float64
}

// Shipped returns the model that elute comes with.
func Shipped() *Network {
	n, err := parseNetwork(shipped)
	if err != nil {
		panic(err) // a test parses it
	}
	return n
}

// Parse reads a model of ours, or one of El-MAVEN's.
func Parse(text string) (Model, error) {
	switch text = strings.TrimSpace(text); {
	case strings.HasPrefix(text, "{"):
		return parseNetwork(text)
	case strings.HasPrefix(text, "nnlib"):
		return parseMaven(text)
	}
	return nil, errors.New("it is neither a model that elute train wrote nor a neural network of El-MAVEN's")
}

const (
	networkFormat  = "elute quality model"
	networkVersion = 1
)

// networkFile is a Network as stored. Inputs go by name, so that a model stays
// valid when later releases add more.
type networkFile struct {
	Format  string      `json:"format"`
	Version int         `json:"version"`
	Bias    float64     `json:"bias"`
	Biases  []float64   `json:"hidden_biases"`
	Outputs []float64   `json:"hidden_outputs"`
	Inputs  []inputFile `json:"inputs"`
}

type inputFile struct {
	Name   string    `json:"name"`
	Mean   float64   `json:"mean"`
	Scale  float64   `json:"scale"`
	Direct float64   `json:"direct"`
	Hidden []float64 `json:"hidden"`
}

// Marshal returns the model as the text of a file.
func (n *Network) Marshal() ([]byte, error) {
	f := networkFile{Format: networkFormat, Version: networkVersion, Bias: n.bias, Biases: n.biases[:], Outputs: n.outputs[:]}
	for i, input := range Inputs() {
		f.Inputs = append(f.Inputs, inputFile{input.Name, n.mean[i], n.scale[i], n.direct[i], n.hidden[i][:]})
	}
	text, err := json.Marshal(f)
	return []byte(strings.ReplaceAll(string(text), `{"name"`, "\n"+`{"name"`) + "\n"), err
}

func parseNetwork(text string) (*Network, error) {
	var f networkFile
	if err := json.Unmarshal([]byte(text), &f); err != nil {
		return nil, fmt.Errorf("the model is damaged (%w); train it again", err)
	}
	switch {
	case f.Format != networkFormat:
		return nil, errors.New("it is not a model that elute train wrote")
	case f.Version > networkVersion:
		return nil, errors.New("the model is from a newer elute; update this one")
	case len(f.Biases) != hiddenUnits || len(f.Outputs) != hiddenUnits || len(f.Inputs) == 0:
		return nil, errors.New("the model lacks some of its weights; train it again")
	}
	n, inputs := &Network{}, Inputs()
	n.bias, n.biases, n.outputs = f.Bias, [hiddenUnits]float64(f.Biases), [hiddenUnits]float64(f.Outputs)
	for _, in := range f.Inputs {
		i := slices.IndexFunc(inputs[:], func(known Input) bool { return known.Name == in.Name })
		if i < 0 || len(in.Hidden) != hiddenUnits {
			return nil, fmt.Errorf("the model's input %.40q is unknown or incomplete; train it again", in.Name)
		}
		n.mean[i], n.scale[i], n.direct[i], n.hidden[i] = in.Mean, in.Scale, in.Direct, [hiddenUnits]float64(in.Hidden)
	}
	return n, nil
}

// MavenNetwork is a model of El-MAVEN's: two logistic layers with no biases.
// It scores single peaks, and a feature is as good as its best.
type MavenNetwork struct {
	hidden [][]float64
	output []float64
}

// Score implements Model.
func (n *MavenNetwork) Score(e *Evidence) float64 {
	inputs, sum := e.Maven.inputs(), 0.0
	for unit, weights := range n.hidden {
		x := 0.0
		for i, w := range weights {
			x += w * inputs[i]
		}
		sum += n.output[unit] * logistic(x)
	}
	return logistic(sum)
}

func parseMaven(text string) (*MavenNetwork, error) {
	_, body, _ := strings.Cut(text, "Size:")
	var numbers []float64
	for word := range strings.FieldsSeq(strings.NewReplacer("Hidden layer weights:", "", "Output layer weights:", "").Replace(body)) {
		// El-MAVEN writes numbers as the desktop's language does.
		x, err := strconv.ParseFloat(strings.Replace(word, ",", ".", 1), 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return nil, fmt.Errorf("the weight %.40q is not a number", word)
		}
		numbers = append(numbers, x)
	}
	if len(numbers) < 3 || numbers[0] != MavenInputs {
		return nil, errors.New(`it lacks the line "Size: 9 4 2" of a network with El-MAVEN's nine inputs`)
	}
	units, outputs, weights := int(numbers[1]), int(numbers[2]), numbers[3:]
	if units < 1 || outputs < 1 || units > len(weights) || outputs > len(weights) || len(weights) != units*(MavenInputs+outputs) {
		return nil, fmt.Errorf("it has %d weights, which does not fit its size; it may be cut off", len(weights))
	}
	// Quality is the first output.
	return &MavenNetwork{slices.Collect(slices.Chunk(weights[:units*MavenInputs], MavenInputs)), weights[units*MavenInputs:][:units]}, nil
}
