package org.locsip.it.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.UUID;
import org.jboss.arquillian.junit5.ArquillianExtension;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.ExtendWith;

/** Each test gets a peer of its own, and a Target that nobody has used. */
@ExtendWith(ArquillianExtension.class)
public abstract class OnTheWire {
  protected static final String BOB = "sip:bob@example.com";
  protected static final String CAROL = "sip:carol@example.com";

  protected final String alice = newUser();
  protected final Peer peer = Peer.udp();
  protected final Publisher phone = new Publisher(peer, alice);

  @AfterEach
  protected void closePeer() throws IOException {
    peer.close();
  }

  protected static String newUser() {
    return "sip:alice-" + UUID.randomUUID().toString().substring(0, 8) + "@example.com";
  }

  /** Bob's SUBSCRIBE to Alice. */
  protected Request subscribe() {
    return Request.subscribe(alice, BOB);
  }

  protected void allowBob() {
    Http.putRules(alice, Xml.allow(BOB));
  }

  protected static void assertRefused(Message response, int status, String cause) {
    assertThat(response.status()).as("%s", response).isEqualTo(status);
    assertThat(response.header("Warning")).startsWith("399 locsip \"").contains(cause);
  }
}
