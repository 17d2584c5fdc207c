package peakdetector

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/elute-ms/elute/internal/format/table"
	"github.com/elute-ms/elute/internal/whole"
)

type element struct {
	XMLName  xml.Name
	Value    *string   `xml:"value,attr"`
	Text     string    `xml:",chardata"`
	Children []element `xml:",any"`
}

// readXML reads a config file of the command line, or a settings file of the desktop application.
func readXML(c *Command, path string) error {
	if !strings.HasSuffix(strings.ToLower(path), ".xml") {
		return errors.New("the name of a config file must end in .xml")
	}
	text, err := table.ReadText(path)
	if err != nil {
		return err
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	// The text is decoded already, whatever it declares.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	var root element
	if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
		return errors.New("it holds no XML; --defaultXml writes a template")
	} else if err != nil {
		return err
	}
	c.configs = append(c.configs, path)
	switch root.XMLName.Local {
	case "Arguments":
		return c.readConfig(path, &root)
	case "Settings":
		return c.readSettings(&root)
	}
	return fmt.Errorf("its root is <%s>, and not <Arguments> or <Settings>; --defaultXml writes a template", root.XMLName.Local)
}

func (c *Command) readConfig(path string, root *element) error {
	list := options()
	for _, section := range root.Children {
		if name := section.XMLName.Local; name != optionsSection && name != peaksSection && name != generalSection {
			c.warn("%s: <%s> is no section, and is skipped", path, name)
			continue
		}
		for _, e := range section.Children {
			key := e.XMLName.Local
			switch i := slices.IndexFunc(list, func(o option) bool { return strings.HasPrefix(o.config+" ", key+" ") }); {
			case i < 0:
				c.warn("%s: <%s> is no key, and is skipped", path, key)
			case list[i].section != section.XMLName.Local:
				c.warn("%s: <%s> belongs in <%s>, and is skipped", path, key, list[i].section)
			case e.Value == nil:
				return fmt.Errorf(`<%s> has no value; write <%[1]s value="..." />`, key)
			default:
				if err := c.setKey(&list[i], key, *e.Value); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// readSettings takes every key that it does not know for one without a counterpart: the dialogs have dozens.
func (c *Command) readSettings(root *element) error {
	list := options()
	for _, e := range root.Children {
		key := e.XMLName.Local
		i := slices.IndexFunc(list, func(o option) bool { return slices.Contains(strings.Fields(o.keys), key) })
		if i < 0 {
			c.ignore(key)
		} else if err := c.setKey(&list[i], key, e.Text); err != nil {
			return err
		}
	}
	return nil
}

func (c *Command) setKey(o *option, key, value string) error {
	if err := c.set(o, key, strings.TrimSpace(value)); err != nil {
		return fmt.Errorf("<%s> is %.60q: %w", key, value, err)
	}
	return nil
}

// WriteTemplate writes El-MAVEN's template of a config file, but not over one that may have been edited.
func WriteTemplate(path string) error {
	text := "<?xml version=\"1.0\"?>\n<Arguments>\n"
	for _, section := range []string{optionsSection, peaksSection, generalSection} {
		text += "\t<" + section + ">\n"
		for _, o := range options() {
			for words, i := strings.Fields(o.config), 2; o.section == section && i < len(words); i++ {
				text += fmt.Sprintf("\t\t<%s type=%q value=%q />\n", words[0], words[1], words[i])
			}
		}
		text += "\t</" + section + ">\n"
	}
	text += "</Arguments>\n"
	if earlier, err := os.ReadFile(path); err == nil && string(earlier) != text {
		return fmt.Errorf("%s is there already; move it away to have a new template", path)
	}
	return whole.WriteFile(path, []byte(text))
}
