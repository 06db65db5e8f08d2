package login_test

import (
	"context"
	"fmt"
	"log"

	"github.com/z120c/z120c/examples/login"
)

// A server is a login.ServerHandler. It keeps the request, since its decision and its answer depend on it.
type server struct{ request login.LoginMessage }

func (s *server) ReceiveLoginFromClient(_ context.Context, m login.LoginMessage) error {
	s.request = m
	return nil
}

func (s *server) DecideVerdict(context.Context) (login.VerdictChoice, error) {
	if s.request.Password == "sesame" {
		return login.VerdictWelcome, nil
	}
	return login.VerdictDenied, nil
}

func (s *server) SendWelcomeToClient(context.Context) (login.WelcomeMessage, error) {
	return login.WelcomeMessage{Token: "token of " + s.request.User}, nil
}

func (*server) SendDeniedToClient(context.Context) (login.DeniedMessage, error) {
	return login.DeniedMessage{}, nil
}

// A client is a login.ClientHandler that has only two methods of its own. The third comes
// from UnimplementedClient, and ends the run with an error if the server denies the login.
type client struct{ login.UnimplementedClient }

func (client) SendLoginToServer(context.Context) (login.LoginMessage, error) {
	return login.LoginMessage{User: "guest", Password: "sesame"}, nil
}

func (client) ReceiveWelcomeFromServer(_ context.Context, m login.WelcomeMessage) error {
	fmt.Println(m.Token)
	return nil
}

func Example() {
	handlers := login.Handlers{Client: client{}, Server: &server{}}
	if err := login.Run(context.Background(), handlers); err != nil {
		log.Fatal(err)
	}
	// Output: token of guest
}
