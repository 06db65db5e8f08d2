package socket

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"slices"
)

// canAuthenticate reports whether a configuration can both prove a name and check one.
func canAuthenticate(c *tls.Config) bool {
	hasCertificate := len(c.Certificates) > 0 || c.GetCertificate != nil || c.GetClientCertificate != nil
	return hasCertificate && c.RootCAs != nil
}

// secure puts TLS on a socket, if that is turned on. The handshake happens with the first read or write.
func (s *station) secure(socket net.Conn, dialed *peer) net.Conn {
	switch {
	case s.config.TLS == nil:
		return socket
	case dialed == nil:
		return tls.Server(socket, asListener(s.config.TLS))
	}
	return tls.Client(socket, asDialer(s.config.TLS, dialed.name))
}

// asListener returns the user's configuration with a client certificate required.
// It does the same to any that GetConfigForClient returns, which would otherwise ask for none.
func asListener(users *tls.Config) *tls.Config {
	config := users.Clone()
	config.MinVersion = max(config.MinVersion, tls.VersionTLS13)
	config.ClientAuth = tls.RequireAndVerifyClientCert
	// A nil pool would trust the system's authorities.
	config.ClientCAs = cmp.Or(users.ClientCAs, users.RootCAs, x509.NewCertPool())
	if len(users.Certificates) == 0 && users.GetCertificate == nil && users.GetClientCertificate != nil {
		config.GetCertificate = func(*tls.ClientHelloInfo) (*tls.Certificate, error) {
			return users.GetClientCertificate(&tls.CertificateRequestInfo{Version: tls.VersionTLS13})
		}
	}
	if users.GetConfigForClient != nil {
		config.GetConfigForClient = func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
			chosen, err := users.GetConfigForClient(hello)
			if chosen == nil {
				return nil, err
			}
			chosen = chosen.Clone()
			chosen.ClientCAs = cmp.Or(chosen.ClientCAs, chosen.RootCAs, config.ClientCAs)
			return asListener(chosen), err
		}
	}
	return config
}

// asDialer does the usual check itself, since an instance's name need not be a host name.
// The user's own checks get the verified chains, as they would from crypto/tls.
func asDialer(users *tls.Config, instance string) *tls.Config {
	config := users.Clone()
	config.MinVersion = max(config.MinVersion, tls.VersionTLS13)
	config.InsecureSkipVerify = true   // VerifyConnection checks the chain and the name
	config.VerifyPeerCertificate = nil // and calls this, once there are chains to give it
	if len(users.Certificates) == 0 && users.GetClientCertificate == nil {
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			return users.GetCertificate(&tls.ClientHelloInfo{SupportedVersions: []uint16{tls.VersionTLS13}})
		}
	}
	config.VerifyConnection = func(state tls.ConnectionState) error {
		chains, err := verifyListener(state.PeerCertificates, users, instance)
		if err != nil {
			return err
		}
		state.VerifiedChains = chains
		return runUsersChecks(users, state)
	}
	return config
}

// runUsersChecks calls the user's callbacks, in the order of crypto/tls.
func runUsersChecks(users *tls.Config, state tls.ConnectionState) error {
	if users.VerifyPeerCertificate != nil {
		raw := make([][]byte, len(state.PeerCertificates))
		for i, certificate := range state.PeerCertificates {
			raw[i] = certificate.Raw
		}
		if err := users.VerifyPeerCertificate(raw, state.VerifiedChains); err != nil {
			return err
		}
	}
	if users.VerifyConnection != nil {
		return users.VerifyConnection(state)
	}
	return nil
}

// verifyListener checks that a chain is the instance's, and leads to one of the user's authorities.
func verifyListener(chain []*x509.Certificate, users *tls.Config, instance string) ([][]*x509.Certificate, error) {
	if err := certifies(chain, instance); err != nil {
		return nil, err
	}
	options := x509.VerifyOptions{Roots: users.RootCAs, Intermediates: x509.NewCertPool()}
	if users.Time != nil {
		options.CurrentTime = users.Time()
	}
	for _, certificate := range chain[1:] {
		options.Intermediates.AddCert(certificate)
	}
	return chain[0].Verify(options)
}

// certifies checks only the name in a chain's first certificate.
func certifies(chain []*x509.Certificate, instance string) error {
	if len(chain) > 0 {
		leaf := chain[0]
		if leaf.Subject.CommonName == instance || slices.Contains(leaf.DNSNames, instance) {
			return nil
		}
	}
	return fmt.Errorf("the certificate is not that of %s", instance)
}
