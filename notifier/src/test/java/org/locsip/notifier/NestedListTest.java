package org.locsip.notifier;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.notifier.Documents.fence;
import static org.locsip.notifier.Documents.trigger;
import static org.locsip.notifier.World.ALICE;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.backend.BackEndRequest;
import org.locsip.notifier.backend.ReceivedList;
import org.locsip.notifier.backend.ReceivedList.Resource;
import org.locsip.notifier.backend.ReceivedNotify;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.rls.RemoteMemberRecord;

/** Bob's list has Alice, and the vans, which are a list at another server. */
class NestedListTest {
  private static final UserId VANS = new UserId(uri("vans"));

  private final World world = new World();
  private final RemoteServer remote = world.remote;
  private final ReceivedNotify template = remote.report(RemoteServer.DOMAIN, "active", null, null);
  private final Map<String, Resource> vans = new LinkedHashMap<>();
  private long version;

  @BeforeEach
  void twoVans() {
    world.walk(1);
    vans.put(uri("v1"), at(11, "subscribe", null));
    vans.put(uri("v2"), at(12, "subscribe", null));
    remote.list = () -> new ReceivedList(version++, true, new LinkedHashMap<>(vans));
  }

  @Test
  void itsTargetsComeInANestedRlmiWithVersionsOfItsOwn() {
    Subscriber bob = world.bob().toList(ALICE, VANS).start();
    assertThat(remote.last().interest().lists()).isEqualTo(BackEndRequest.Lists.OFFERED);
    assertThat(bob.last().body().get(2).contentType())
        .startsWith("multipart/related;type=\"application/rlmi+xml\"");

    world.walk(2);
    world.pass(1);
    change("v2", at(13, "update", null));
    world.pass(1_300);
    bob.refresh();

    assertThat(nested(bob))
        .containsExactly("0 full: v1 11.0, v2 12.0", "1 part: v2 13.0", "2 full: v1 11.0, v2 13.0");
    assertThat(bob.received).hasSize(4);
  }

  @Test
  void eachTargetsCrossingsWaitInOrderAndARepeatIsDropped() {
    Subscriber bob = world.bob().toList(VANS).with(trigger(fence(1, ""))).slow().start();

    change("v1", at(1, "enter", "1"));
    change("v1", at(1, "enter", "1"));
    change("v2", at(1, "enter", "1"));
    change("v1", at(2, "exit", "2"));
    bob.catchUp();
    world.pass(1);

    assertThat(nested(bob)).endsWith("1 part: v1 1.0 #1, v2 1.0 #1", "2 part: v1 2.0 #2");
  }

  @Test
  void aCrossingOutlivesARestartAndItsRepeatIsStillDropped() {
    Subscriber bob = world.bob().toList(VANS).with(trigger(fence(1, ""))).start();
    bob.disconnect();
    change("v1", at(1, "enter", "1"));

    world.restart();
    bob.connect();
    world.pass(1);
    change("v1", at(1, "enter", "1"));
    change("v1", at(2, "exit", "2"));
    world.pass(1);

    assertThat(String.join("; ", nested(bob)))
        .containsOnlyOnce("#1")
        .containsSubsequence("v1 1.0 #1", "v1 2.0 #2")
        .doesNotContain("#3", "gap");
    assertThat(remote.requests).map(request -> request.id()).containsOnly(remote.last().id());
  }

  @Test
  void aNewInstanceNumbersItsEventsAnewAndLeavesAGap() {
    Subscriber bob = world.bob().toList(VANS).with(trigger(fence(1, ""))).start();
    change("v1", at(1, "enter", "1"));

    change("v1", new Resource(null, "other", at(2, "exit", "1").state(), null));

    assertThat(nested(bob)).last().asString().contains("v1 2.0 #3;gap=1");
  }

  @Test
  void whatWaitsOfATargetThatBlocksTheWatcherIsDropped() {
    Subscriber bob = world.bob().toList(VANS).with(trigger(fence(1, ""))).start();
    bob.disconnect();
    change("v1", at(1, "enter", "1"));
    change("v2", at(2, "enter", "1"));

    change("v1", without("terminated", "rejected"));
    bob.connect();
    world.pass(1_300);

    assertThat(String.join("; ", nested(bob).subList(1, nested(bob).size())))
        .containsOnlyOnce("v1")
        .contains("v1 rejected", "v2 2.0 #1");
  }

  @Test
  void whenTheListIsRefusedAllItsTargetsGo() {
    long before = world.nodes.get(0).memory.used();
    Subscriber bob = world.bob().toList(VANS).with(trigger(fence(1, ""))).start();
    bob.disconnect();
    change("v1", at(1, "enter", "1"));

    remote.terminate("rejected");
    bob.connect();
    world.pass(1);

    assertThat(nested(bob)).hasSize(1);
    assertThat(bob.news()).last().asString().endsWith("full: vans rejected");
    bob.expires(0).refresh();
    assertThat(world.nodes.get(0).memory.used()).isEqualTo(before);
    assertThat(world.store.records.values()).noneMatch(RemoteMemberRecord.class::isInstance);
  }

  @Test
  void anEditThereBringsAFullStateAndAMissedVersionARefresh() {
    Subscriber bob = world.bob().toList(VANS).start();
    vans.remove(uri("v1"));
    vans.put(uri("v3"), without("pending", null));
    remote.moveTo(0, "update");
    assertThat(nested(bob)).last().isEqualTo("1 full: v2 12.0, v3 pending");

    int asked = remote.requests.size();
    version++;
    change("v2", at(13, "update", null));
    assertThat(remote.requests).hasSize(asked + 1);
  }

  @Test
  void deeperListsAreFlattenedWithoutLoopsOrDuplicatesAndUpToTheLimit() {
    world.maxMembers = 5;
    world.restart();
    Map<String, Resource> inner = new LinkedHashMap<>();
    for (String uri :
        List.of(ALICE.uri(), "sip:fleet@example.com", uri("v1"), uri("v3"), uri("v4"))) {
      inner.put(uri, at(20, "subscribe", null));
    }
    vans.put(uri("more"), listOf(true, inner));
    Subscriber bob = world.bob().toList(ALICE, VANS).start();

    change(
        "more",
        listOf(
            false, Map.of(uri("v1"), at(21, "update", null), uri("v3"), at(23, "update", null))));
    change("more", without("terminated", "noresource"));

    assertThat(nested(bob))
        .containsExactly(
            "0 full: v1 11.0, v2 12.0, v3 20.0",
            "1 part: v3 23.0",
            "2 full: v1 11.0, v2 12.0, more noresource");
  }

  @Test
  void aTargetThatBecomesAMemberOfOursLeavesTheNestedList() {
    vans.put(ALICE.uri(), at(20, "subscribe", null));
    Subscriber bob = world.bob().toList(VANS).start();

    world.editList(VANS, ALICE);
    world.pass(1);

    assertThat(nested(bob)).last().asString().endsWith("full: v1 11.0, v2 12.0");
    assertThat(bob.news()).last().asString().endsWith("alice 1.0");
  }

  @Test
  void whileItsServerIsOutOfReachItsTargetsArePending() {
    Subscriber bob = world.bob().toList(VANS).start();
    remote.status = 503;
    remote.terminate("deactivated");
    world.pass(1);
    assertThat(nested(bob)).last().isEqualTo("1 part: v1 pending, v2 pending");

    remote.status = 200;
    world.pass(10);
    assertThat(nested(bob)).last().isEqualTo("2 part: v1 11.0, v2 12.0");
  }

  @Test
  void aFetchHasThemInItsOneNotifyUnderTheirLatestGrant() {
    Subscriber bob = world.bob().toList(VANS).expires(0);
    bob.disconnect();
    bob.subscribe();
    world.pass(2);

    change("v1", without("terminated", "rejected"));
    bob.connect();
    world.pass(10);

    assertThat(nested(bob)).containsExactly("0 full: v1 rejected, v2 12.0");
    assertThat(world.backEnds.dialogCount()).isZero();
  }

  @Test
  void onlySoManySubscriptionsToOneListFollowIt() {
    for (int i = 0; i < 16; i++) {
      world.bob().toList(VANS).start();
    }
    remote.status = 421;

    Subscriber last = world.bob().toList(VANS).start();

    assertThat(remote.last().interest().lists()).isEqualTo(BackEndRequest.Lists.REFUSED);
    assertThat(last.lastReceived().toString()).isEqualTo("0 full: vans noresource");
  }

  private static String uri(String user) {
    return "sip:" + user + "@" + RemoteServer.DOMAIN;
  }

  private Resource at(double latitude, String why, String event) {
    Part document =
        new Part("application/pidf+xml", null, ("<pos>" + latitude + " 0</pos>").getBytes(UTF_8));
    return new Resource(
        null, "1", template.ofMember("active", null, why, event, List.of(document)), null);
  }

  private Resource without(String state, String cause) {
    return new Resource(null, "1", template.ofMember(state, cause, null, null, List.of()), null);
  }

  private Resource listOf(boolean full, Map<String, Resource> resources) {
    return new Resource(null, "1", template, new ReceivedList(0, full, resources));
  }

  /** Notifies that one entry alone. A later full state has it without its event. */
  private void change(String user, Resource next) {
    ReceivedNotify state = next.state();
    if (next.list() == null) {
      vans.put(
          uri(user),
          new Resource(
              null,
              next.instance(),
              template.ofMember(state.state(), state.cause(), "subscribe", null, state.body()),
              null));
    }
    ReceivedList changes = new ReceivedList(version++, false, Map.of(uri(user), next));
    assertThat(remote.send(remote.report(RemoteServer.DOMAIN, "active", null, null, changes)))
        .isEqualTo(200);
    world.pass(0.5);
  }

  /** Each nested RLMI so far, such as {@code 1 part: v1 48.0 #7, v2 rejected}. */
  private static List<String> nested(Subscriber watcher) {
    List<String> all = new ArrayList<>();
    for (Subscriber.Received received : watcher.received) {
      for (Part part : received.message().body()) {
        if (part.contentType().startsWith("multipart/related")) {
          String text = new String(part.content(), UTF_8);
          String members =
              Pattern.compile("<resource uri=\"sip:(.*?)@(.*?)</resource>")
                  .matcher(text)
                  .results()
                  .map(resource -> resource.group(1) + " " + instance(resource.group(2), text))
                  .collect(Collectors.joining(", "));
          all.add(
              find(" version=\"(\\d+)\"", text)
                  + (text.contains("fullState=\"true\"") ? " full: " : " part: ")
                  + members);
        }
      }
    }
    return all;
  }

  private static String instance(String xml, String multipart) {
    String cid = find("cid=\"(.*?)\"", xml);
    if (cid == null) {
      return find(xml.contains("reason=") ? "reason=\"(.*?)\"" : "state=\"(.*?)\"", xml);
    }
    String event = find("x:event=\"(.*?)\"", xml);
    return find("(?s)<" + Pattern.quote(cid) + ">.*?pos>(\\S+) ", multipart)
        + (event == null ? "" : " #" + event);
  }

  private static String find(String pattern, String text) {
    return Pattern.compile(pattern)
        .matcher(text)
        .results()
        .map(it -> it.group(1))
        .findFirst()
        .orElse(null);
  }
}
