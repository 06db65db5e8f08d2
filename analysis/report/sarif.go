package report

import (
	"cmp"
	"encoding/json"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/z120c/z120c/ast/source"
)

type sarifText struct {
	Text string `json:"text"`
}

type sarifRule struct {
	ID      source.Code `json:"id"`
	HelpURI string      `json:"helpUri"`
}

type sarifResult struct {
	RuleID    source.Code     `json:"ruleId"`
	Level     source.Severity `json:"level"`
	Message   sarifText       `json:"message"`
	Locations []sarifLocation `json:"locations,omitempty"`
	Related   []sarifLocation `json:"relatedLocations,omitempty"`
}

type sarifLocation struct {
	ID       int `json:"id,omitempty"`
	Physical struct {
		Artifact struct {
			URI string `json:"uri"`
		} `json:"artifactLocation"`
		Region struct {
			StartLine   int `json:"startLine"`
			StartColumn int `json:"startColumn"`
			EndLine     int `json:"endLine"`
			EndColumn   int `json:"endColumn"`
		} `json:"region"`
	} `json:"physicalLocation"`
	Message *sarifText `json:"message,omitempty"`
}

type sarifRun struct {
	Tool struct {
		Driver struct {
			Name  string      `json:"name"`
			Rules []sarifRule `json:"rules"`
		} `json:"driver"`
	} `json:"tool"`
	ColumnKind string        `json:"columnKind"`
	Results    []sarifResult `json:"results"`
}

// SARIF returns diagnostics as a SARIF 2.1.0 log.
func SARIF(diagnostics source.Diagnostics) ([]byte, error) {
	run := sarifRun{ColumnKind: "unicodeCodePoints", Results: []sarifResult{}}
	driver := &run.Tool.Driver
	driver.Name, driver.Rules = "z120c", []sarifRule{}
	for _, d := range diagnostics {
		rule := sarifRule{d.Code, "https://github.com/z120c/z120c/blob/main/docs/diagnostics.md"}
		if run.Results = append(run.Results, resultOf(d)); !slices.Contains(driver.Rules, rule) {
			driver.Rules = append(driver.Rules, rule)
		}
	}
	return json.MarshalIndent(struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", []sarifRun{run}}, "", "  ")
}

// unlink keeps a user's brackets from being read as a link.
var unlink = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`)

func resultOf(d *source.Diagnostic) sarifResult {
	result := sarifResult{RuleID: d.Code, Level: d.Severity, Message: sarifText{unlink.Replace(d.Message)}}
	if d.Hint != "" {
		result.Message.Text += "\nhint: " + unlink.Replace(d.Hint)
	}
	// Code-scanning services refuse a result without a place.
	result.Locations = []sarifLocation{locationOf(cmp.Or(d.Span, (&source.File{Name: "."}).Span(0, 0)))}
	for i, related := range d.Related {
		location := locationOf(related.Span)
		location.ID, location.Message = i+1, &sarifText{unlink.Replace(related.Message)}
		result.Related = append(result.Related, location)
	}
	return result
}

func locationOf(span source.Span) (l sarifLocation) {
	start, end := span.Position(), span.EndPosition()
	uri := url.URL{Path: filepath.ToSlash(start.File)}
	if filepath.IsAbs(start.File) {
		uri.Scheme = "file"
	}
	l.Physical.Artifact.URI = uri.String()
	region := &l.Physical.Region
	region.StartLine, region.StartColumn, region.EndLine, region.EndColumn = start.Line, start.Column, end.Line, end.Column
	return l
}
