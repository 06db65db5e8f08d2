package main

import ("fmt";"os";"github.com/z120c/z120c/parser";"github.com/z120c/z120c/lower";"github.com/z120c/z120c/ast")
func main(){ for _,f:=range os.Args[1:]{ b,_:=os.ReadFile(f); t,ds:=parser.Parse(f,b,parser.Options{}); if ds.HasErrors(){continue}
s,d2:=lower.NewSpec([]*ast.File{t},lower.Options{}); n:=len(ds); ds=d2
for _,e:=range s.Entries(){ g,d:=s.Lower(e); ds=append(ds,d...); if g!=nil&&len(os.Args)==2{fmt.Println(g)}}
if n+len(ds)==0&&os.Getenv("Q")!=""{fmt.Println(f,"QUIET")}
for _,d:=range ds.Sorted(){fmt.Println(d.Error())}}}
