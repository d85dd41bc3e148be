package org.locsip.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.client.ScriptedServer.fix;

import java.time.Duration;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.locsip.client.ScriptedServer.Message;

class PublicationTest extends Scripted {

  @Test
  void whatTheServerHasLostIsPublishedAgain() throws Exception {
    Publication phone = client().publication(BOB, Duration.ofHours(1));
    Future<Duration> first = meanwhile(() -> phone.publish(fix(1)));
    server.answer(server.next(), 200, "SIP-ETag: one", "Expires: 1");
    assertThat(first.get()).hasSeconds(1);

    Message refresh = server.next();
    assertThat(refresh.header("SIP-If-Match")).isEqualTo("one");
    assertThat(refresh.body()).isEmpty();
    server.answer(refresh, 412);
    Message again = server.next();
    assertThat(again.header("SIP-If-Match")).isEmpty();
    assertThat(again.body()).contains(">1 0<");

    Future<Duration> second = meanwhile(() -> phone.publish(fix(2)));
    server.answer(again, 200, "SIP-ETag: two", "Expires: 3600");
    Message modify = server.next();
    assertThat(modify.header("SIP-If-Match")).isEqualTo("two");
    server.answer(modify, 412);
    Message anew = server.next();
    assertThat(anew.body()).contains(">2 0<");
    server.answer(anew, 200, "SIP-ETag: three", "Expires: 3600");
    assertThat(second.get()).hasHours(1);

    Future<Boolean> withdrawn =
        meanwhile(
            () -> {
              phone.withdraw();
              return true;
            });
    Message removal = server.next();
    assertThat(removal.header("SIP-If-Match") + " " + removal.header("Expires"))
        .isEqualTo("three 0");
    server.answer(removal, 200);
    withdrawn.get();
    assertThatThrownBy(() -> phone.publish(fix(3))).isInstanceOf(IllegalStateException.class);
  }
}
