// Package volt links Volt's entries in templates: from `volt dev` while it runs, else from the
// build, which is embedded. So run `volt build` before `go build`.
package volt

import (
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"sync"
)

// Path is where Handler is to be mounted.
const Path = "/volt/"

var (
	// Host goes in front of Path in the URLs of built files. Set it to the origin of your CDN.
	Host = ""
	// HotFile holds the dev server's URL while that runs. Empty never links to one.
	HotFile = ".volt/hot"
	// Funcs gives templates {{ volt "main.ts" }}.
	Funcs = template.FuncMap{"volt": Tags}
)

//go:embed all:dist
var build embed.FS

type record struct {
	File    string
	CSS     []string
	Imports []string
}

type files struct{ styles, preloads, scripts []string }

var (
	manifest      map[string]record
	manifestError error
	readManifest  sync.Once

	stylesheet    = regexp.MustCompile(`\.(p?css|s[ac]ss|less|styl)$`)
	attributeName = regexp.MustCompile(`^[a-zA-Z][\w:-]*$`)
)

// Handler serves the build. The name of each file holds a hash, so browsers may keep it.
func Handler() http.Handler {
	dist, _ := fs.Sub(build, "dist")
	server := http.StripPrefix(Path, http.FileServer(http.FS(dist)))
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := strings.TrimPrefix(r.URL.Path, Path)
		if info, err := fs.Stat(dist, name); err != nil || info.IsDir() || name == "manifest.json" {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Cache-Control", "public, max-age=31536000, immutable")
		// Browsers ask for this when a module comes through a CDN.
		w.Header().Set("Access-Control-Allow-Origin", "*")
		server.ServeHTTP(w, r)
	})
}

// Tags gives the HTML that loads a script or a stylesheet. After it may come names and values of
// attributes for every tag: {{ volt "main.ts" "nonce" .Nonce }}.
func Tags(entry string, attributes ...string) (template.HTML, error) {
	base, found, err := filesOf(entry)
	if err != nil {
		return "", err
	}
	var html strings.Builder
	extra := ""
	for at := 0; at < len(attributes); at += 2 {
		if at+1 == len(attributes) || !attributeName.MatchString(attributes[at]) {
			return "", fmt.Errorf("volt: %q has to be the name of an attribute, with a value after it", attributes[at])
		}
		attribute := fmt.Sprintf(` %s="%s"`, attributes[at], template.HTMLEscapeString(attributes[at+1]))
		extra += attribute
		if attributes[at] == "nonce" {
			// Volt reads this one for the styles and chunks that it adds later.
			fmt.Fprintf(&html, `<meta property="csp-nonce"%s>`, attribute)
		}
	}
	write := func(tag string, paths []string) {
		for _, path := range paths {
			fmt.Fprintf(&html, tag, template.HTMLEscapeString(base+(&url.URL{Path: path}).EscapedPath()), extra)
		}
	}
	write(`<link rel="stylesheet" href="%s"%s>`, found.styles)
	write(`<link rel="modulepreload" href="%s"%s>`, found.preloads)
	write(`<script type="module" src="%s"%s></script>`, found.scripts)
	return template.HTML(html.String()), nil
}

// filesOf gives the paths of an entry's files, and the URL that they start from.
func filesOf(entry string) (string, files, error) {
	server, err := os.ReadFile(HotFile)
	if err != nil {
		found, err := builtFiles(entry)
		return Host + Path, found, err
	}
	base := strings.TrimRight(string(server), "/\r\n") + "/"
	if stylesheet.MatchString(entry) {
		// A script would bring the client for hot updates with it.
		return base, files{styles: []string{entry}, scripts: []string{"@volt/client"}}, nil
	}
	return base, files{styles: []string{"@volt/css/" + entry}, scripts: []string{entry}}, nil
}

func builtFiles(entry string) (files, error) {
	readManifest.Do(func() {
		if text, err := build.ReadFile("dist/manifest.json"); err == nil {
			manifestError = json.Unmarshal(text, &manifest)
		} else {
			manifestError = errors.New("Volt has no build and no dev server. Run `volt dev`, or `volt build` before `go build`")
		}
	})
	if manifestError != nil {
		return files{}, manifestError
	}
	own, isBuilt := manifest[entry]
	if !isBuilt {
		return files{}, fmt.Errorf("Volt has not built %q. Add it to `entry` in volt.config.ts, and run `volt build`", entry)
	}
	if strings.HasSuffix(own.File, ".css") {
		return files{styles: []string{own.File}}, nil
	}
	found := files{styles: own.CSS, scripts: []string{own.File}}
	for _, key := range own.Imports {
		found.preloads = append(found.preloads, manifest[key].File)
	}
	return found, nil
}
