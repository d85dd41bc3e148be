package org.locsip.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.client.ScriptedServer.ACTIVE;

import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.locsip.client.ScriptedServer.Message;

/**
 * RLMI is merged into one state. A member is given as its name, and a latitude or a state. A
 * latitude may be followed by attributes of its instance.
 */
class ListTest extends Scripted {
  private static final Query FLEET = Query.ofList("sip:fleet@example.com");
  private static final String RELATED =
      "Content-Type: multipart/related;type=\"application/rlmi+xml\";start=\"<root>\";boundary=b";

  @Test
  void theMembersTravelOnlyInTheFirstRequest() throws Exception {
    Message subscribe = watch(Query.ofAll(List.of("sip:a&b@example.com", "tel:+15550100")));
    assertThat(subscribe.header("Require")).isEqualTo("recipient-list-subscribe");
    assertThat(subscribe.header("Supported")).isEqualTo("eventlist");
    assertThat(subscribe.header("Content-Disposition")).isEqualTo("recipient-list");
    assertThat(subscribe.body()).contains("\"sip:a&amp;b@example.com\"", "\"tel:+15550100\"");
    subscription.close();
    Message request = server.next();
    assertThat(request.header("Require") + request.body()).isEmpty();
  }

  @Test
  void partialStatesAreMergedAndAFullOneReplacesThem() throws Exception {
    Message subscribe = watch(FLEET);
    server.notify(subscribe, 1, list(0, true, "a=1", "b=pending", "c=terminated"), ACTIVE, RELATED);
    expect("Located 1 sip:a@x", "Pending sip:b@x", "Dropped sip:c@x rejected");
    server.notify(subscribe, 2, list(1, false, "b=2"), ACTIVE, RELATED);
    expect("Located 2 sip:b@x");
    assertThat(subscription.locations()).containsOnlyKeys("sip:a@x", "sip:b@x");

    server.notify(subscribe, 3, list(2, true, "b=2", "c=terminated", "d=95"), ACTIVE, RELATED);
    expect("Unreadable sip:d@x", "Dropped sip:a@x removed");
    assertThat(subscription.locations()).containsOnlyKeys("sip:b@x");
    assertThat(server.hasNoRequest()).isTrue();
  }

  @Test
  void aGapInTheVersionsIsFilledByARefreshWithoutACondition() throws Exception {
    Message subscribe = watch(FLEET);
    server.notify(subscribe, 1, list(0, true, "a=1", "b=1"), ACTIVE, RELATED);
    server.notify(subscribe, 2, list(2, false, "a=2"), ACTIVE, RELATED, "SIP-ETag: whole");
    Message refresh = server.next();
    assertThat(refresh.header("Suppress-If-Match")).isEmpty();
    server.answer(refresh, 200);
    server.notify(subscribe, 3, list(1_000, true, "a=2", "b=3"), ACTIVE, RELATED);
    server.notify(subscribe, 4, list(999, false, "a=9"), ACTIVE, RELATED);
    server.notify(subscribe, 5, list(1_001, false, "a=4"), ACTIVE, RELATED);
    expect("Located 1", "Located 1", "Located 2 sip:a@x", "Located 3 sip:b@x", "Located 4");
  }

  @Test
  void numbersCountForEachInstanceOfEachMember() throws Exception {
    Message subscribe = watch(FLEET);
    String enterA = "a=2 id='1' x:event='1;enter=home'";
    server.notify(subscribe, 1, list(0, true, enterA, "b=1"), ACTIVE, RELATED);
    expect("Located 2 sip:a@x", "Entered home", "Located 1 sip:b@x");
    server.notify(
        subscribe,
        2,
        list(1, false, enterA, "b=2 id='1' x:event='3;gap=2;exit=yard'"),
        ACTIVE,
        RELATED);
    expect("Gap 2", "Located 2 sip:b@x", "Exited yard");
    server.notify(
        subscribe, 3, list(2, false, "a=3 id='2' x:event='1;exit=home'"), ACTIVE, RELATED);
    expect("Gap 0", "Located 3 sip:a@x", "Exited home");
  }

  @Test
  void aRetryWithTheSameVersionMayBringFurtherEvents() throws Exception {
    Message subscribe = watch(FLEET);
    String enterA = "a=2 id='1' x:event='1;enter=home'";
    server.notify(subscribe, 1, list(0, true, "a=1", "b=1"), ACTIVE, RELATED);
    server.notify(subscribe, 2, list(1, false, enterA), ACTIVE, RELATED);
    server.notify(
        subscribe, 3, list(1, false, enterA, "b=2 id='1' x:event='1;enter=yard'"), ACTIVE, RELATED);
    expect("Located 1", "Located 1", "Located 2", "Entered home", "Located 2", "Entered yard");
  }

  @Test
  void aThousandMembersComeOverTcp() throws Exception {
    Message subscribe = watch(FLEET);
    String[] members =
        IntStream.range(0, 1_000).mapToObj(i -> "m" + i + "=5").toArray(String[]::new);
    String body = list(0, true, members);
    assertThat(body).hasSizeGreaterThan(500_000);
    assertThat(server.notifyOverTcp(subscribe, 1, body, ACTIVE, RELATED)).isEqualTo(200);
    expect("Located 5 sip:m0@x");
    assertThat(subscription.locations()).hasSize(1_000);
  }

  @Test
  void aListenerThatFallsBehindMakesTheServerWaitAndLosesNothing() throws Exception {
    Semaphore gate = new Semaphore(0);
    var started =
        meanwhile(
            () ->
                client()
                    .watch(
                        FLEET,
                        event -> {
                          gate.acquireUninterruptibly();
                          events.add(event);
                        }));
    Message subscribe = server.next();
    server.answer(subscribe, 200);
    started.get();
    String[] members =
        IntStream.range(0, 10_002).mapToObj(i -> i + "=pending").toArray(String[]::new);
    server.notifyOverTcp(subscribe, 1, list(0, true, members), ACTIVE, RELATED);
    int sequence = 2;
    while (server.notify(subscribe, sequence++, "", ACTIVE) != 503) {
      assertThat(sequence).isLessThan(10);
    }
    assertThat(server.answerTo(subscribe, sequence++, "", ACTIVE).header("Retry-After"))
        .isEqualTo("10");
    gate.release(Integer.MAX_VALUE);
    for (int i = 0; i < members.length; i++) {
      assertThat(ScriptedServer.take(events))
          .isEqualTo(new LocationEvent.Pending("sip:" + i + "@x"));
    }
    assertThat(server.notify(subscribe, sequence, "", ACTIVE)).isEqualTo(200);
  }

  /** The root comes last, so that only {@code start} finds it. */
  private static String list(int version, boolean full, String... members) {
    StringBuilder parts = new StringBuilder();
    StringBuilder rlmi = new StringBuilder();
    for (String member : members) {
      String[] words = member.split("[= ]", 3);
      String name = words[0];
      String state = words[1];
      boolean active = Character.isDigit(state.charAt(0));
      rlmi.append(
              "<resource uri='sip:"
                  + name
                  + "@x'><instance "
                  + (words.length > 2 ? words[2] : "id='1'")
                  + " ")
          .append(
              active
                  ? "state='active' x:why='update' cid='" + name + "'"
                  : "reason='rejected' state='" + state + "'")
          .append("/></resource>");
      if (active) {
        parts.append(
            part(
                "application/pidf+xml",
                name,
                ScriptedServer.pidf(7).replace(">7 ", ">" + state + " ")));
      }
    }
    String root =
        "<list xmlns='urn:ietf:params:xml:ns:rlmi' xmlns:x='urn:locsip:extensions:1' uri='sip:fleet@example.com' version='%d' fullState='%s'>%s</list>"
            .formatted(version, full, rlmi);
    return parts + part("application/rlmi+xml", "root", root) + "--b--\r\n";
  }

  private static String part(String type, String id, String content) {
    return "--b\r\nContent-Type: "
        + type
        + "\r\nContent-ID: <"
        + id
        + ">\r\n\r\n"
        + content
        + "\r\n";
  }
}
