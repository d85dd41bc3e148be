package org.locsip.notifier;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.locsip.filters.FilterDocument;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.dialog.Notify;
import org.locsip.notifier.dialog.NotifyResponse;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.Outcome;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.RefreshRequest;
import org.locsip.notifier.model.ShardKey;
import org.locsip.notifier.model.SharedKey;
import org.locsip.notifier.model.SubscribeRequest;
import org.locsip.notifier.rls.Subject;
import org.locsip.policy.Watcher;
import org.locsip.qos.Qos;

/** The far end of one subscription: what it asks for, and what it has been sent. */
final class Subscriber {

  record Received(Instant time, Notify message) {
    String text() {
      return message.body().isEmpty() ? "" : new String(message.body().get(0).content(), UTF_8);
    }

    /**
     * Such as {@code 1.0 enter;1=inside}, or for a list {@code 0 full: alice 1.0, dave rejected}.
     */
    @Override
    public String toString() {
      if (text().isEmpty()) {
        return "bodiless " + message.reason();
      }
      return message.ofList() ? list() : latitude(text()) + " " + message.reason();
    }

    private String list() {
      String members =
          Pattern.compile("<resource uri=\"sip:(.*?)@(.*?)</resource>")
              .matcher(text())
              .results()
              .map(resource -> resource.group(1) + " " + instance(resource.group(2)))
              .collect(Collectors.joining(", "));
      String kind = text().contains("fullState=\"true\"") ? " full: " : " part: ";
      return find(" version=\"(\\d+)\"", text(), "?") + kind + members;
    }

    private String instance(String xml) {
      String cid = find("cid=\"(.*?)\"", xml, "");
      return message.body().stream()
          .filter(part -> cid.equals(part.contentId()))
          .map(part -> latitude(new String(part.content(), UTF_8)))
          .findAny()
          .orElse(find("reason=\"(.*?)\"", xml, find("state=\"(.*?)\"", xml, "unlisted")));
    }

    private static String latitude(String document) {
      String found = find("pos>(\\S+) ", document, null);
      return found == null ? "nowhere" : Double.valueOf(found).toString();
    }

    private static String find(String pattern, String text, String otherwise) {
      Matcher matcher = Pattern.compile(pattern).matcher(text);
      return matcher.find() ? matcher.group(1) : otherwise;
    }
  }

  final List<Received> received = new ArrayList<>();
  final DialogId id;

  /** Those whose node went before they were answered. On a real network they might not arrive. */
  final List<Received> unacknowledged = new ArrayList<>();

  private final World world;
  private final Watcher watcher;
  private final UserId target;
  private int seconds = 3_600;
  private FilterDocument filter;
  private Qos qos;
  private Rates rates = Rates.NONE;
  private String suppressIfMatch;
  private String priority;
  private Subject subject;
  private long sequence = 1;
  private int read;
  private long lastSequence;
  private boolean mayJump;
  private SharedKey key;
  private Part keyId;

  private boolean isServer;
  private boolean slow;
  private NotifyResponse failure;
  private String contact;
  private CompletableFuture<NotifyResponse> unanswered;
  private BooleanSupplier mayRetransmit;
  private List<Runnable> connecting;

  Subscriber(World world, UserId watcher, UserId target) {
    this(world, new Watcher(Set.of(watcher), false), target);
  }

  Subscriber(World world, Watcher watcher, UserId target) {
    this.world = world;
    this.watcher = watcher;
    this.target = target;
    int number = world.subscribers.size();
    id = new DialogId("call-" + number, "ours-" + number, "theirs");
    world.subscribers.put(id, this);
  }

  static Rates rates(String parameters) {
    Map<String, String> values = new HashMap<>();
    for (String parameter : parameters.split(";")) {
      values.put(parameter.split("=")[0], parameter.substring(parameter.indexOf('=') + 1));
    }
    return Rates.parse(values::get);
  }

  /** To Bob's stored list, which is set to these members. */
  Subscriber toList(UserId... members) {
    UserId list = new UserId("sip:fleet@example.com");
    world.storedList = World.listOf(members);
    subject = new Subject(list.uri(), list, world.storedList, World.BOB, true);
    return this;
  }

  Subscriber toRemote(UserId remote) {
    subject = new Subject(remote.uri(), remote, World.listOf(remote), null, false);
    return this;
  }

  Subscriber expires(int lifetime) {
    seconds = lifetime;
    return this;
  }

  Subscriber with(FilterDocument document) {
    filter = document;
    return this;
  }

  Subscriber with(Qos document) {
    qos = document;
    return this;
  }

  Subscriber at(String rateParameters) {
    rates = rates(rateParameters);
    return this;
  }

  Subscriber holding(String entityTag) {
    suppressIfMatch = entityTag;
    return this;
  }

  Subscriber inEmergency() {
    priority = "Emergency";
    return this;
  }

  Subscriber asAnotherServer() {
    isServer = true;
    return this;
  }

  /** From now on it answers only when told to. */
  Subscriber slow() {
    slow = true;
    return this;
  }

  /** From now on it takes no NOTIFY, and each has that outcome. Null ends that. */
  void failWith(NotifyResponse outcome) {
    failure = outcome;
  }

  /** It restarts at another address, which its next refresh gives. */
  void moveTo(String newContact) {
    contact = newContact;
    unanswered = null;
    slow = false;
  }

  /** From now on NOTIFYs wait, as for a TCP connection, until {@link #connect}. */
  void disconnect() {
    connecting = connecting == null ? new ArrayList<>() : connecting;
  }

  void connect() {
    List<Runnable> waiting = connecting == null ? List.of() : connecting;
    connecting = null;
    waiting.forEach(Runnable::run);
    world.scheduler.settle();
  }

  void request(Consumer<Outcome> reply) {
    Dialog dialog =
        new Dialog(
            id,
            "",
            "",
            "sip:far",
            List.of(),
            "presence",
            priority,
            null,
            1,
            0,
            isServer,
            null,
            null);
    if (subject == null) {
      node().notifier.subscribe(dialog, target, target.uri(), watcher, asked(), reply);
    } else {
      node().lists.subscribe(dialog, subject, watcher, 69, asked(), reply);
    }
  }

  int subscribe() {
    return World.status(world.outcomeOf(this::request));
  }

  /** Subscribes, and takes the first NOTIFY as read. */
  Subscriber start() {
    assertThat(subscribe()).isEqualTo(200);
    assertThat(news()).hasSize(1);
    return this;
  }

  int refresh() {
    return World.status(world.outcomeOf(this::requestRefresh));
  }

  void requestRefresh(Consumer<Outcome> reply) {
    RefreshRequest refresh = new RefreshRequest(id, ++sequence, "presence", contact, watcher);
    if (subject == null) {
      node().notifier.refresh(refresh, asked(), reply);
    } else {
      node().lists.refresh(refresh, asked(), reply);
    }
  }

  ShardKey home() {
    return subject == null ? ShardKey.of(target) : ShardKey.of(id);
  }

  private Node node() {
    return world.nodeOf(home());
  }

  /** If its node has gone, no answer of its own arrives, and the next CSeq may jump. */
  void lostNode() {
    if (node() == null) {
      if (unanswered != null) {
        unacknowledged.add(lastReceived());
      }
      unanswered = null;
      mayJump = true;
    }
  }

  Subscriber keyed(SharedKey shared) {
    key = shared;
    return this;
  }

  /** As on a list server that passes this document on. */
  Subscriber keyed(SharedKey shared, Part document) {
    keyId = document;
    return keyed(shared);
  }

  /** Documents and the condition go in one SUBSCRIBE only. */
  SubscribeRequest asked() {
    SubscribeRequest asked =
        new SubscribeRequest(
            Duration.ofSeconds(seconds),
            filter,
            Map.of(),
            qos,
            rates,
            suppressIfMatch,
            false,
            new SubscribeRequest.Sources(null, null, keyId),
            key);
    filter = null;
    qos = null;
    suppressIfMatch = null;
    return asked;
  }

  CompletableFuture<NotifyResponse> receive(Notify notify, BooleanSupplier stillWanted) {
    if (world.sendersThrow) {
      lastSequence++;
      throw new IllegalStateException("broken");
    }
    CompletableFuture<NotifyResponse> answer = new CompletableFuture<>();
    Runnable arrival =
        () -> {
          if (stillWanted.getAsBoolean()) {
            assertThat(unanswered).as("one NOTIFY at a time").isNull();
            assertThat(notify.sequence())
                .isBetween(lastSequence + 1, mayJump ? Long.MAX_VALUE : lastSequence + 1);
            lastSequence = notify.sequence();
            mayJump = false;
            assertThat(notify.dialog().reservedSequence())
                .isGreaterThanOrEqualTo(notify.sequence());
            if (failure != null) {
              answer.complete(failure);
              return;
            }
            received.add(new Received(world.now(), notify));
            if (slow) {
              unanswered = answer;
              mayRetransmit = stillWanted;
            } else {
              answer.complete(NotifyResponse.OK);
            }
          }
        };
    if (connecting == null) {
      arrival.run();
    } else {
      connecting.add(arrival);
    }
    return answer;
  }

  /** As the container's timer does for an unanswered NOTIFY over UDP. True if it is sent again. */
  boolean retransmit() {
    assertThat(unanswered).as("a NOTIFY in flight").isNotNull();
    boolean again = mayRetransmit.getAsBoolean();
    if (!again) {
      answer(NotifyResponse.CANCELLED);
    }
    return again;
  }

  /** Answers the NOTIFY in flight, if there is one. */
  void answer(NotifyResponse answer) {
    respond(answer);
    world.scheduler.settle();
  }

  /** The same, but the notifier has yet to take the answer. False if none was in flight. */
  boolean respond(NotifyResponse answer) {
    CompletableFuture<NotifyResponse> pending = unanswered;
    unanswered = null;
    return pending != null && pending.complete(answer);
  }

  void catchUp() {
    slow = false;
    answer(NotifyResponse.OK);
  }

  /** What has come since the last call. */
  List<String> news() {
    List<String> news = received.stream().skip(read).map(Received::toString).toList();
    read = received.size();
    return news;
  }

  /** Each Locsip-Event so far, or the same attribute of a list's member. */
  List<String> events() {
    return eventsOf("");
  }

  List<String> eventsOf(String member) {
    String pattern = "uri=\"sip:" + member + "[^>]*><instance[^>]* x:event=\"(.*?)\"";
    return received.stream()
        .map(it -> Received.find(pattern, it.text(), it.message().event()))
        .filter(Objects::nonNull)
        .toList();
  }

  Received lastReceived() {
    return received.get(received.size() - 1);
  }

  Notify last() {
    return lastReceived().message();
  }
}
