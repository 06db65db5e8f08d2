package main

import (
	"regexp"
	"strings"
	"unicode"
)

// A notInChart is a line that no chart has, with the reply that it gets. It goes to the handler's Unexpected.
type notInChart RefusedMessage

func (notInChart) MessageName() string { return "something else" }

var badArguments = notInChart{501, "Syntax error in the arguments"}

// The grammar of section 4.1.2, by the names of its rules. What an address literal holds is not looked into.
const (
	subDomain      = `[A-Za-z0-9](?:[A-Za-z0-9-]*[A-Za-z0-9])?`
	domain         = subDomain + `(?:\.` + subDomain + `)*`
	addressLiteral = `\[[!-Z^-~]+\]`
	host           = `(?:` + domain + `|` + addressLiteral + `)`
	atom           = "[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
	dotString      = atom + `(?:\.` + atom + `)*`
	quotedString   = `"(?:[ !#-\[\]-~]|\\[ -~])*"`
	localPart      = `(?:` + dotString + `|` + quotedString + `)`
	sourceRoute    = `@` + domain + `(?:,@` + domain + `)*:`
)

// anyAddress is a mailbox that may lack its host, as the postmaster's does.
const anyAddress = localPart + `(?:@` + host + `)?`

var (
	hostPattern    = regexp.MustCompile(`^` + host + `$`)
	mailboxPattern = regexp.MustCompile(`^` + localPart + `@` + host + `$`)
	// pathPattern captures the address, and the parameters after it. The address may be empty or lack its host:
	// whether that will do depends on the command. A source route is accepted and ignored (section 4.1.1.3).
	pathPattern = regexp.MustCompile(`^<(?:(?:` + sourceRoute + `)?(` + anyAddress + `))?>(?: +(.+))?$`)
)

// parseCommand takes a line without its end. It knows the commands that section 4.5.1 demands, and HELP.
func parseCommand(line string) Message {
	line = strings.TrimRight(line, " \t") // section 4.1.1
	if strings.ContainsFunc(line, unicode.IsControl) {
		return notInChart{500, "Command not recognized"}
	}
	verb, argument, _ := strings.Cut(line, " ")
	switch strings.ToUpper(verb) {
	case "HELO":
		return provided(argument != "", HelloMessage{Domain: argument})
	case "EHLO":
		return provided(argument != "", HelloMessage{Domain: argument, Extended: true})
	case "MAIL":
		return parsePath(argument, "FROM:", func(address string) Message { return MailMessage{Sender: address} })
	case "RCPT":
		return parsePath(argument, "TO:", func(address string) Message { return RcptMessage{Recipient: address} })
	case "DATA":
		return provided(argument == "", DataMessage{})
	case "RSET":
		return provided(argument == "", RsetMessage{})
	case "QUIT":
		return provided(argument == "", QuitMessage{})
	case "NOOP":
		return NoopMessage{} // an argument is ignored (section 4.1.1.9)
	case "VRFY":
		return provided(argument != "", notInChart{252, "Cannot verify, but will accept mail"}) // section 3.5.3
	case "HELP":
		return notInChart{214, "See RFC 5321"}
	case "EXPN":
		return notInChart{502, "Command not implemented"} // section 4.2.4
	}
	return notInChart{500, "Command not recognized"}
}

// provided returns a command if its arguments are right (section 4.1.1).
func provided(argumentsAreRight bool, command Message) Message {
	if !argumentsAreRight {
		return badArguments
	}
	return command
}

// parsePath makes a command of the address in an argument such as "FROM:<a@example.com>".
func parsePath(argument, keyword string, command func(address string) Message) Message {
	if len(argument) < len(keyword) || !strings.EqualFold(argument[:len(keyword)], keyword) {
		return badArguments
	}
	// Section 3.3 allows no space after the colon, but many clients send one.
	path := strings.TrimLeft(argument[len(keyword):], " ")
	match := pathPattern.FindStringSubmatch(path)
	if match == nil {
		return badArguments
	}
	address := match[1]
	parameters := match[2]
	if parameters != "" {
		// Each parameter belongs to an extension, and this server offers none (section 4.1.1.11).
		return notInChart{555, "Parameters not recognized"}
	}
	return command(address)
}
