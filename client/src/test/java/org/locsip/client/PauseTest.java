package org.locsip.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.client.ScriptedServer.ALICE;

import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.locsip.client.ScriptedServer.Message;

/** RFC 5839's star. */
class PauseTest extends Scripted {
  @Test
  void aPauseOutlastsRefreshesAndANewDialog() throws Exception {
    tell(watch(Query.of(ALICE)), 1, 1, "subscribe");
    Future<?> paused = setPaused(true);
    server.answer(starred(), 204, "Expires: 1");
    paused.get();
    server.answer(starred(), 481);
    Message anew = starred();
    server.answer(anew, 200);
    server.notify(anew, 1, "", ScriptedServer.ACTIVE, "SIP-ETag: at2.0");

    Future<?> resumed = setPaused(false);
    Message refresh = server.next();
    assertThat(refresh.header("Suppress-If-Match")).isEmpty();
    server.answer(refresh, 200);
    resumed.get();
    tell(anew, 2, 2, "subscribe");
    expect("Located 1", "Interrupted", "Resumed", "Gap 0", "Located 2");
  }

  @Test
  void aPauseThatComesDuringARefreshFollowsIt() throws Exception {
    tell(watch(Query.of(ALICE), "Expires: 1"), 1, 1, "subscribe");
    Message refresh = server.next();
    Future<?> paused = setPaused(true);
    server.answer(refresh, 204, "Expires: 600");
    server.answer(starred(), 204);
    paused.get();

    Future<?> resumed = setPaused(false);
    assertThat(server.next().header("Suppress-If-Match")).isEmpty();
    subscription.close();
    assertThatThrownBy(resumed::get).cause().hasMessage("the subscription has ended");
  }

  @Test
  void aCrossingInThePauseIsFoundEvenBehindALateNotify() throws Exception {
    Message subscribe = watch(Query.of(ALICE));
    tell(subscribe, 1, 1, "subscribe;home=outside");
    Future<?> paused = setPaused(true);
    server.answer(starred(), 204);
    paused.get();
    Future<?> resumed = setPaused(false);
    server.answer(server.next(), 200);
    resumed.get();
    tell(subscribe, 2, 2, "moved;home=outside 1");
    tell(subscribe, 3, 3, "subscribe;home=inside");
    tell(subscribe, 4, 4, "exit;home=outside 2;exit=home");
    expect("Located 1", "Located 2", "Located 3", "Entered home", "Located 4", "Exited home");
  }

  private Message starred() throws InterruptedException {
    Message request = server.next();
    assertThat(request.header("Suppress-If-Match")).isEqualTo("*");
    return request;
  }

  private Future<?> setPaused(boolean paused) {
    return meanwhile(
        () -> {
          if (paused) {
            subscription.pause();
          } else {
            subscription.resume();
          }
          return true;
        });
  }
}
