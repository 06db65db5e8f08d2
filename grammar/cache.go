package grammar

import "sync"

// There are two caches. A Parser has templates of its own, which it fills without a lock. Behind those, all
// goroutines share participle's results, so that a shape is not parsed again on each processor.
// Their bounds change no result: a shape that is not kept is parsed again.

// A templateCache holds the templates of recent shapes, and the buffers in which a statement's shape is found.
// It passes from one Parser to the next, since files are often small and many.
type templateCache struct {
	templates map[string]*template
	size      int // the total length of the shapes

	visible []Token
	shape   shape
}

// largestTemplateCache bounds the size of a templateCache. A full one is emptied.
const largestTemplateCache = 1 << 16

var templateCaches = sync.Pool{New: func() any { return newTemplateCache() }}

func newTemplateCache() *templateCache {
	return &templateCache{templates: map[string]*template{}}
}

func (c *templateCache) templateOf(s shape) *template {
	if t := c.templates[string(s)]; t != nil {
		return t
	}
	t := newTemplate(sharedShapes.parse(s))
	if len(s) > largestTemplateCache {
		return t
	}
	if c.size+len(s) > largestTemplateCache {
		clear(c.templates)
		c.size = 0
	}
	c.templates[string(s)] = t
	c.size += len(s)
	return t
}

// A shapeCache holds participle's results for the first shapes that the process meets, which are the common ones.
// Its statements are never filled, only cloned.
type shapeCache struct {
	mutex  sync.Mutex
	shapes map[string]func() parsedShape
	size   int // the total length of the shapes
}

// largestShapeCache bounds the size of a shapeCache. A full one takes no more.
const largestShapeCache = 1 << 14

var sharedShapes = shapeCache{shapes: map[string]func() parsedShape{}}

// parse returns a result that the caller may change.
func (c *shapeCache) parse(s shape) parsedShape {
	shared := c.entry(s)
	if shared == nil {
		return parseShape(s)
	}
	parsed := shared()
	parsed.statement = parsed.statement.Clone()
	return parsed
}

// entry returns a function that parses a shape the first time that it is called, or nil if there is no room for one.
// The parsing is left to the caller, so that it does not hold the lock.
func (c *shapeCache) entry(s shape) func() parsedShape {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	entry := c.shapes[string(s)]
	if entry != nil || c.size+len(s) > largestShapeCache {
		return entry
	}
	key := string(s)
	entry = sync.OnceValue(func() parsedShape { return parseShape(shape(key)) })
	c.shapes[key] = entry
	c.size += len(key)
	return entry
}
