package plain

// Prove lets the tests tell a proof from the result of a search.
var Prove = (*Checker).prove
