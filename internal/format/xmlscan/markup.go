package xmlscan

import "bytes"

const (
	commentStart = "<!--"
	cdataStart   = "<![CDATA["
)

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\t' || c == '\r' }

// markup consumes the markup that b begins with. It returns the kind 0 for
// markup that is no tag, and errNeedMore, having changed nothing, if b ends first.
func (s *Scanner) markup(b []byte) (Kind, error) {
	if len(b) < 2 {
		return 0, errNeedMore
	}
	switch b[1] {
	case '/':
		return s.endTag(b)
	case '?':
		return 0, s.skipPast(b, 2, "?>")
	case '!':
		switch {
		case bytes.HasPrefix(b, []byte(commentStart)):
			return 0, s.skipPast(b, len(commentStart), "-->")
		case bytes.HasPrefix(b, []byte(cdataStart)):
			return 0, s.skipPast(b, len(cdataStart), "]]>")
		}
		return 0, s.skipDeclaration(b)
	}
	return s.startTag(b)
}

func (s *Scanner) skipPast(b []byte, from int, closer string) error {
	i := bytes.Index(b[from:], []byte(closer))
	if i < 0 {
		return errNeedMore
	}
	s.pos += from + i + len(closer)
	return nil
}

// skipDeclaration skips <!DOCTYPE ...> and its like. It stops at the bracket
// that opens an internal subset, whose declarations are then skipped one by one.
func (s *Scanner) skipDeclaration(b []byte) error {
	if len(b) < len(cdataStart) { // it may yet turn out to be a comment or CDATA
		return errNeedMore
	}
	var quote byte
	for i, c := range b {
		switch {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
		case c == '>' || c == '[':
			s.pos += i + 1
			return nil
		}
	}
	return errNeedMore
}

func (s *Scanner) endTag(b []byte) (Kind, error) {
	i := bytes.IndexByte(b, '>')
	if i < 0 {
		return 0, errNeedMore
	}
	name := b[2:i]
	for len(name) > 0 && isSpace(name[len(name)-1]) {
		name = name[:len(name)-1]
	}
	if len(s.starts) == 0 {
		return 0, s.malformed("%.40q is closed but was never opened", name)
	}
	if open := s.open[s.starts[len(s.starts)-1]:]; !bytes.Equal(open, name) {
		return 0, s.malformed("%.40q is closed while %.40q is open", name, open)
	}
	s.name = name[bytes.IndexByte(name, ':')+1:]
	s.pos += i + 1
	s.pop()
	return End, nil
}

func (s *Scanner) startTag(b []byte) (Kind, error) {
	i, local := 1, 1
	for ; i < len(b) && b[i] > ' ' && b[i] != '>' && b[i] != '/' && b[i] != '<'; i++ {
		if b[i] == ':' {
			local = i + 1
		}
	}
	name := b[1:i]
	n, err := s.readAttributes(b, i)
	switch {
	case err != nil:
		return 0, err
	case len(name) == 0 || len(name) > 1024:
		return 0, s.malformed("a tag has no proper name")
	case len(s.starts) == maxDepth:
		return 0, s.malformed("elements nest more than %d deep", maxDepth)
	}
	s.name = b[local:i]
	s.selfClosed = b[n-2] == '/'
	s.starts = append(s.starts, len(s.open))
	s.open = append(s.open, name...)
	s.pos += n
	return Start, nil
}

// readAttributes reads from b[i] to the tag's end, and returns the tag's length.
func (s *Scanner) readAttributes(b []byte, i int) (int, error) {
	s.attributes = s.attributes[:0]
	for len(s.attributes) < maxAttributes {
		i = skipSpace(b, i)
		switch {
		case i < len(b) && b[i] == '>':
			return i + 1, nil
		case i+1 >= len(b):
			return 0, errNeedMore
		case b[i] == '/' && b[i+1] == '>':
			return i + 2, nil
		}
		from := i
		for i < len(b) && b[i] > '>' { // letters, which is nearly all of every name
			i++
		}
		for i < len(b) && b[i] > ' ' && (b[i] < '<' || b[i] > '>') {
			i++
		}
		name := b[from:i]
		if i = skipSpace(b, i); i == len(b) {
			return 0, errNeedMore
		}
		if b[i] != '=' || len(name) == 0 {
			return 0, s.malformed("the attribute %.40q has no value", name)
		}
		if i = skipSpace(b, i+1); i == len(b) {
			return 0, errNeedMore
		}
		if b[i] != '"' && b[i] != '\'' {
			return 0, s.malformed("the value of %.40q is not in quotes", name)
		}
		n := bytes.IndexByte(b[i+1:], b[i])
		if n < 0 {
			return 0, errNeedMore
		}
		s.attributes = append(s.attributes, attribute{name, b[i+1 : i+1+n]})
		i += n + 2
	}
	return 0, s.malformed("a tag has more than %d attributes", maxAttributes)
}

func skipSpace(b []byte, i int) int {
	for i < len(b) && isSpace(b[i]) {
		i++
	}
	return i
}
