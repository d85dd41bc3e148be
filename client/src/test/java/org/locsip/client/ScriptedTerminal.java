package org.locsip.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import org.locsip.client.ScriptedServer.Message;

/** Bob's terminal, facing a P-CSCF that the test plays. */
abstract class ScriptedTerminal extends Scripted {
  static final String IMPI = "001010000000001@example.com";

  /** For a test that is not about AKA. */
  static final Sim ANY_CHALLENGE = (rand, autn) -> new Sim.Accepted(new byte[8]);

  final BlockingQueue<RegistrationEvent> registrations = new LinkedBlockingQueue<>();

  /** The last REGISTER that has been accepted. */
  Message register;

  Future<LocationClient> open(Sim sim) {
    builder.login(IMPI, sim).onRegistration(registrations::add);
    return meanwhile(this::client);
  }

  static void challenge(ScriptedServer proxy, Message request, String nonce) throws IOException {
    proxy.answer(
        request,
        401,
        "WWW-Authenticate: Digest realm=\"example.com\", nonce=\"x\", algorithm=MD5",
        "WWW-Authenticate: Digest realm=\"example.com\", nonce=\"%s\", qop=\"auth\", algorithm=AKAv1-MD5"
            .formatted(nonce));
  }

  /** Takes an initial registration. */
  void accept(ScriptedServer proxy, String... headers) throws Exception {
    Message first = proxy.next();
    assertThat(first.header("Authorization")).contains("nonce=\"\"");
    challenge(proxy, first, TestSubscriber.NONCE);
    register = proxy.next();
    proxy.answer(register, 200, headers);
    expectRegistration("Registered");
  }

  /** Returns the SUBSCRIBE to the reg event, which it has accepted. */
  Message registered(String... headers) throws Exception {
    Future<LocationClient> opened = open(ANY_CHALLENGE);
    accept(server, headers);
    opened.get();
    Message subscribe = server.next();
    server.answer(subscribe, 200);
    return subscribe;
  }

  void expectRegistration(String... starts) throws InterruptedException {
    for (String start : starts) {
      assertThat(ScriptedServer.take(registrations).toString()).startsWith(start);
    }
  }
}
