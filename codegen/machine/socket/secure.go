package socket

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"slices"
)

func (s *station) secure(socket net.Conn, dialed *peer) net.Conn {
	switch {
	case s.config.TLS == nil:
		return socket
	case dialed == nil:
		return tls.Server(socket, asListener(s.config.TLS))
	}
	return tls.Client(socket, asDialer(s.config.TLS, dialed.name))
}

// asListener holds for a configuration that GetConfigForClient returns too, which would otherwise ask for no certificate.
func asListener(users *tls.Config) *tls.Config {
	config := users.Clone()
	config.MinVersion, config.ClientAuth = max(config.MinVersion, tls.VersionTLS13), tls.RequireAndVerifyClientCert
	config.ClientCAs = cmp.Or(users.ClientCAs, users.RootCAs, x509.NewCertPool()) // nil would trust the system's authorities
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
	config.MinVersion, config.InsecureSkipVerify, config.VerifyPeerCertificate = max(config.MinVersion, tls.VersionTLS13), true, nil
	if len(users.Certificates) == 0 && users.GetClientCertificate == nil {
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			return users.GetCertificate(&tls.ClientHelloInfo{SupportedVersions: []uint16{tls.VersionTLS13}})
		}
	}
	config.VerifyConnection = func(state tls.ConnectionState) (err error) {
		if state.VerifiedChains, err = verifyListener(state.PeerCertificates, users, instance); err != nil {
			return err
		}
		if users.VerifyPeerCertificate != nil {
			raw := make([][]byte, len(state.PeerCertificates))
			for i, certificate := range state.PeerCertificates {
				raw[i] = certificate.Raw
			}
			err = users.VerifyPeerCertificate(raw, state.VerifiedChains)
		}
		if err == nil && users.VerifyConnection != nil {
			err = users.VerifyConnection(state)
		}
		return err
	}
	return config
}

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

func certifies(chain []*x509.Certificate, instance string) error {
	if len(chain) == 0 || chain[0].Subject.CommonName != instance && !slices.Contains(chain[0].DNSNames, instance) {
		return fmt.Errorf("the certificate is not that of %s", instance)
	}
	return nil
}
