// Package grammar is Z.120 as it is written: a lexer, and a participle grammar
// of the statements of every edition and dialect.
//
// The grammar takes one statement at a time, up to its semicolon. That is what
// lets package parser go on after an error, and keeps deep nesting off the
// stack; parser also matches each opening statement with its end. The leaves
// are ranges of the text, so every word outside them is a keyword.
//
// The productions follow the language and change with it. Programs should use
// packages parser and ast.
//
// # From text to a statement
//
// A Lexer cuts text into tokens, and a Scanner groups those into statements. A Parser then reduces a
// statement to its shape: all that the grammar can see of it. That is its keywords, its signs, its line breaks
// and the kind of each other token. These two statements have one shape, since parameters are left out of it:
//
//	a: out ping(1, 2) to b;
//	Server: OUT reply(x + y) TO Client;
//
//	Word : out Word ( ) to Word ;
//
// Participle is slow, but a file has few shapes, so it parses only the shape, and only once. The result is a
// template: a Statement, and the tokens that each of its leaves spans. Here the message's name spans token 3,
// counted from 0, and its parameters tokens 4 and 5. For each statement of the shape, Parse points the leaves
// at the text of those tokens, and returns the same Statement again. So it allocates nothing, and a caller
// who wants to keep a Statement must clone it.
package grammar
