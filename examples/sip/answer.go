package main

// This file has the texts that the server sends. Sections are those of RFC 3261.

import (
	"cmp"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

const (
	statusRinging              = 180
	statusOK                   = 200
	statusBadRequest           = 400
	statusMethodNotAllowed     = 405
	statusUnsupportedMediaType = 415
	statusUnsupportedScheme    = 416
	statusBadExtension         = 420
	statusNoSuchCall           = 481
	statusLoopDetected         = 482
	statusTerminated           = 487
	statusNotAcceptableHere    = 488
	statusInternalError        = 500
	statusNotImplemented       = 501
	statusUnavailable          = 503
	statusVersionNotSupported  = 505
)

var reasons = map[int]string{
	statusRinging:              "Ringing",
	statusOK:                   "OK",
	statusBadRequest:           "Bad Request",
	statusMethodNotAllowed:     "Method Not Allowed",
	statusUnsupportedMediaType: "Unsupported Media Type",
	statusUnsupportedScheme:    "Unsupported URI Scheme",
	statusBadExtension:         "Bad Extension",
	statusNoSuchCall:           "Call/Transaction Does Not Exist",
	statusLoopDetected:         "Loop Detected",
	statusTerminated:           "Request Terminated",
	statusNotAcceptableHere:    "Not Acceptable Here",
	statusInternalError:        "Server Internal Error",
	statusNotImplemented:       "Not Implemented",
	statusUnavailable:          "Service Unavailable",
	statusVersionNotSupported:  "Version Not Supported",
}

var (
	allowedMethods = []string{"INVITE", "ACK", "CANCEL", "BYE", "OPTIONS"}
	// otherMethods are those of SIP and its extensions that the server knows, and does not allow.
	otherMethods = []string{"REGISTER", "INFO", "MESSAGE", "NOTIFY", "PRACK", "PUBLISH", "REFER", "SUBSCRIBE", "UPDATE"}
)

// refusal returns the status with which section 8.2 refuses a request, or 0.
func (r *request) refusal() int {
	mediaType := split(r.get("Content-Type"), ';')[0]
	isEncoded := !strings.EqualFold(cmp.Or(r.get("Content-Encoding"), "identity"), "identity")
	switch {
	case slices.Contains(otherMethods, r.method):
		return statusMethodNotAllowed
	case !slices.Contains(allowedMethods, r.method):
		return statusNotImplemented
	case !strings.HasPrefix(strings.ToLower(r.start[1]), "sip:"):
		return statusUnsupportedScheme
	case len(r.list("Require")) > 0:
		return statusBadExtension
	case r.method == "INVITE" && r.body != "" && (isEncoded || !strings.EqualFold(mediaType, sdpType)):
		return statusUnsupportedMediaType
	}
	return 0
}

// statusOutsideChart returns the status for a request that no machine takes. hasDialog says that its dialog exists.
func (r *request) statusOutsideChart(hasDialog bool) int {
	switch {
	case r.fault != 0:
		return r.fault
	case r.method == "CANCEL" || !hasDialog && (r.isInDialog || r.method == "BYE"):
		return statusNoSuchCall
	case r.refusal() != 0:
		return r.refusal()
	case r.method == "OPTIONS":
		return statusOK
	}
	return statusNotAcceptableHere // it is an INVITE that would change the session, which stays as it was (14.2)
}

// response returns a response with the headers of section 8.2.6, and those that its status needs.
func (r *request) response(status int) *packet {
	p := &packet{start: [3]string{version, strconv.Itoa(status), reasons[status]}, to: r.replyTo}
	p.add("Via", r.via.stamped(r.replyTo.AddrPort()))
	p.add("Via", r.list("Via")[1:]...)
	for _, name := range []string{"From", "To", "Call-ID", "CSeq"} {
		value := r.get(name)
		if value == "" {
			continue // it is a bad request
		}
		if name == "To" && !r.isInDialog {
			value += ";tag=" + r.dialog.ownTag
		}
		p.add(name, value)
	}

	tellsAbilities := status == statusOK && (r.method == "OPTIONS" || r.method == "INVITE")
	if tellsAbilities || status == statusMethodNotAllowed {
		p.add("Allow", strings.Join(allowedMethods, ", "))
	}
	if tellsAbilities || status == statusUnsupportedMediaType {
		p.add("Accept", sdpType)
		p.add("Accept-Encoding", "identity")
	}
	if status == statusBadExtension {
		p.add("Unsupported", strings.Join(r.list("Require"), ", "))
	}
	return p
}

// retryLater returns the response to an INVITE that comes before an earlier one has its final response (section 14.2).
func (r *request) retryLater() *packet {
	const mostSeconds = 10
	p := r.response(statusInternalError)
	p.add("Retry-After", strconv.Itoa(rand.IntN(mostSeconds+1)))
	return p
}

// dialogResponse returns a response that makes a dialog (section 12.1.1).
func (r *request) dialogResponse(status int, contact netip.AddrPort) *packet {
	p := r.response(status)
	p.add("Record-Route", r.list("Record-Route")...)
	p.add("Contact", "<sip:"+contact.String()+">")
	return p
}

// hangupBranch names the one transaction that the server begins in a dialog. Its start is fixed by section 8.1.1.7.
func hangupBranch(id dialogID) string { return "z9hG4bK" + id.ownTag }

// hangup returns the server's BYE in the dialog of an INVITE (section 12.2.1.1).
func (r *request) hangup(contact netip.AddrPort) *packet {
	target := uriOf(cmp.Or(r.get("Contact"), r.get("From")))
	routes := r.list("Record-Route")
	if len(routes) > 0 {
		if _, isLoose := parameter(uriOf(routes[0]), "lr"); !isLoose {
			// A strict router expects its own URI on the first line.
			routes = append(routes, "<"+target+">")
			target = uriOf(routes[0])
			routes = routes[1:]
		}
	}
	p := &packet{start: [3]string{"BYE", target, version}, to: r.replyTo}
	p.add("Via", version+"/UDP "+contact.String()+";branch="+hangupBranch(r.dialog)+";rport")
	p.add("Max-Forwards", "70")
	p.add("Route", routes...)
	p.add("From", r.get("To")+";tag="+r.dialog.ownTag)
	p.add("To", r.get("From"))
	p.add("Call-ID", r.dialog.callID)
	p.add("CSeq", "1 BYE")
	return p
}
