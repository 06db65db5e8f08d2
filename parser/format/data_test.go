package format_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/z120c/z120c/analysis/plain"
	"github.com/z120c/z120c/ast"
	"github.com/z120c/z120c/ast/source"
	"github.com/z120c/z120c/lower"
	"github.com/z120c/z120c/parser"
)

// untidyData has each form of data, laid out badly, with names that are keywords of Z.120 in another case.
const untidyData = `MSCDOCUMENT D;LANGUAGE Go;
DATA 'type Kind uint8
      const (
  Low Kind = iota // it''s first
          High

)
const Text = "a  ;  b"; const letter = ''x''
const raw = ` + "`one  \n   two`" + `' ;
INST a VARIABLES n,N ,
   Stop:int;Final,Loop:bool;End:Kind;Text2:string;data:[]byte;
 wait : time.Duration;Reset:uint16;
inst b variables k:int,s:string;Timeout:Kind;
MSG m:(v:int,   s:string);
msc M;a:instance;b:instance;
a:ACTION n:=n+1,N:=-n- -1,Final:=!Loop&&n<N||n>>1>=2;
action DEF Stop,Loop;action   assert(n<=N /* why */ ||
   Text2!="x  y;");
action Text2:=raw+Text+"//",End:=High,Reset:=uint16(len(data))<<2&^letter;
action n:=n/2 // halved
  +max(N,1)%3;
out m(n=:k,_)to b;b:in m( n =: k , _=:s )from a;
a:out m(Stop,"a , b")to b;b:in m(k+1,_)from a;
all:alt begin;b:condition when(k<3&&Timeout==Low);out low to env;alt;b:CONDITION OTHERWISE;alt end;
a:opt begin;condition WHEN (Final);starttimer t[2*wait+time.Second];timeout t;opt end;
all:endinstance;endmsc;`

// meaningOf returns the machines of a text's first chart, and its constants.
func meaningOf(t *testing.T, text string) string {
	t.Helper()
	file, faults := parser.Parse("m.mpr", []byte(text), parser.Options{})
	if faults.HasErrors() {
		t.Fatal(faults, text)
	}
	spec, _ := lower.NewSpec([]*ast.File{file}, lower.Options{})
	g, faults := spec.LowerPlain(file.Charts[0])
	if faults.HasErrors() {
		t.Fatal(faults, text)
	}
	machines, err := plain.Build(g, source.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	var b strings.Builder
	fmt.Fprintln(&b, machines)
	for _, constant := range g.Data.Constants {
		fmt.Fprintln(&b, constant.Name, constant.Value)
	}
	return b.String()
}

func TestDataKeepsItsMeaning(t *testing.T) {
	texts := []string{untidyData}
	for _, name := range []string{"bit", "credit", "tries"} {
		text, err := os.ReadFile("../../testdata/protocols/" + name + ".mpr")
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, string(text))
	}
	for _, text := range texts {
		once := formatted(text)
		if before, after := meaningOf(t, text), meaningOf(t, once); before != after {
			t.Errorf("%s\nmeans\n%s\nand did mean\n%s", once, after, before)
		}
		if twice := formatted(once); twice != once {
			t.Errorf("%s\nbecomes\n%s", once, twice)
		}
	}
}
