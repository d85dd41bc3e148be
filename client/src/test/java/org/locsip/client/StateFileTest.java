package org.locsip.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.client.ScriptedServer.ALICE;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.client.EventSequence.Doubt;
import org.locsip.client.EventSequence.Progress;
import org.locsip.client.LocationEvent.Entered;
import org.locsip.client.ScriptedServer.Message;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/**
 * A subscription goes on after the client's restart. A kill is played by putting back what the file
 * held at that moment.
 */
class StateFileTest extends Scripted {
  private static final Query QUERY = Query.of(ALICE);
  private static final String ENTER = "enter;home=inside 1;enter=home";
  private static final String EXIT = "exit;home=outside 2;exit=home";

  @TempDir Path folder;
  private Path file;
  private Consumer<LocationEvent> listener = events::add;

  @BeforeEach
  void name() {
    file = folder.resolve("watch.state");
  }

  @Test
  void aCleanStopLeavesTheSubscriptionAndTheNextRunGetsWhatItMissed() throws Exception {
    Message subscribe = runUntilOutside();
    assertThat(subscribe.header("Expires")).isEqualTo("86400");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    closeClient();
    assertThat(server.hasNoRequest()).isTrue();

    Message refresh = run(200);
    assertThat(refresh.header("Call-ID")).isEqualTo(subscribe.header("Call-ID"));
    assertThat(refresh.header("From")).isEqualTo(subscribe.header("From"));
    assertThat(refresh.header("To")).endsWith(";tag=server");
    assertThat(refresh.header("CSeq")).isEqualTo("1002 SUBSCRIBE");
    assertThat(refresh.header("Contact")).contains(":" + port(refresh));
    assertThat(refresh.header("Suppress-If-Match") + refresh.body()).isEmpty();
    tell(refresh, 7, 2, ENTER);
    tell(refresh, 8, 3, EXIT);
    tell(refresh, 9, 4, "subscribe;home=outside");
    expect("Located 2", "Entered home", "Located 3", "Exited home", "Located 4");
  }

  @Test
  void aKillWithinTheListenerLosesNothing() throws Exception {
    CompletableFuture<String> atTheKill = new CompletableFuture<>();
    listener =
        event -> {
          events.add(event);
          if (event instanceof Entered) {
            atTheKill.complete(read());
          }
        };
    tell(runUntilOutside(), 2, 2, ENTER);
    expect("Located 2", "Entered home");
    killedWith(atTheKill.get());

    tell(run(200), 3, 2, ENTER);
    expect("Located 2", "Entered home");
  }

  @Test
  void aKillBeforeTheAnswerArrivesRepeatsNoCrossing() throws Exception {
    tell(runUntilOutside(), 2, 2, ENTER);
    assertThat(events).as("by the time of the 200").hasSize(2);
    events.clear();
    killedWith(read());

    Message refresh = run(200);
    tell(refresh, 3, 2, ENTER);
    tell(refresh, 4, 3, EXIT);
    expect("Located 2", "Located 3", "Exited home");
  }

  @Test
  void aSubscriptionThatIsGoneIsMadeAnewWithAGapAndTheCrossing() throws Exception {
    Message subscribe = runUntilOutside();
    closeClient();
    Future<Subscription> started = meanwhile(() -> client().watch(QUERY, file, listener));
    server.answer(server.next(), 481);
    Message second = server.next();
    assertThat(second.header("Call-ID")).isNotEqualTo(subscribe.header("Call-ID"));
    server.answer(second, 200);
    started.get();
    tell(second, 1, 2, "subscribe;home=inside");
    expect("Interrupted 481", "Resumed", "Gap 0", "Located 2", "Entered home");
  }

  @Test
  void aStartThatFailsKeepsTheDialogAndUsesNoSequenceNumberTwice() throws Exception {
    Message subscribe = runUntilOutside();
    closeClient();
    assertThatThrownBy(() -> run(401)).cause().hasMessageStartingWith("401");
    assertThatThrownBy(() -> run(503)).cause().hasMessageStartingWith("503");
    Message refresh = run(200);
    assertThat(refresh.header("Call-ID")).isEqualTo(subscribe.header("Call-ID"));
    assertThat(refresh.header("CSeq")).isEqualTo("3002 SUBSCRIBE");
  }

  @Test
  void aTerminalNamesItsPresentGbaKeyWhenItGoesOn() throws Exception {
    builder.decryptWith("Zmlyc3Q=@bsf.example.com", new byte[32]);
    runUntilOutside();
    closeClient();
    builder.decryptWith("c2Vjb25k@bsf.example.com", new byte[32]);
    assertThat(run(200).body()).contains("c2Vjb25k@bsf.example.com");
  }

  @Test
  void aFirstStartThatFailsLeavesNoFile() {
    assertThatThrownBy(() -> run(403)).cause().hasMessageStartingWith("403");
    assertThat(file).doesNotExist();
  }

  @Test
  void onTheSamePortOnlyADialogWithoutAFileIsEndedByItsNextNotify() throws Exception {
    Message kept = runUntilOutside();
    Message plain = watch(QUERY);
    closeClient();
    builder.listenOn((InetSocketAddress) kept.source());
    client();
    assertThat(offer(kept, 2, 2, ENTER)).isEqualTo(486);
    assertThat(offer(plain, 2, 2, ENTER)).isEqualTo(481);
  }

  @Test
  void aListenerThatClosesGetsThatEventAgain() throws Exception {
    listener =
        event -> {
          events.add(event);
          if (event instanceof Entered) {
            subscription.close();
          }
        };
    assertThat(offer(runUntilOutside(), 2, 2, ENTER)).isEqualTo(486);
    listener = events::add;
    tell(run(200), 3, 2, ENTER);
    expect("Located 2", "Entered home", "Located 2", "Entered home");
  }

  @Test
  void nothingIsAcknowledgedWhileTheFileCannotBeWritten() throws Exception {
    Message subscribe = runUntilOutside();
    Path obstacle = Files.createDirectories(folder.resolve(".watch.state.new/obstacle"));
    assertThat(offer(subscribe, 2, 2, ENTER)).isEqualTo(486);
    assertThat(offer(subscribe, 2, 2, ENTER)).isEqualTo(486);
    Files.delete(obstacle);
    tell(subscribe, 3, 2, ENTER);
    expect("Located 2", "Entered home", "Interrupted cannot write the state file", "Resumed");
  }

  @Test
  void refreshesAreNoRarerForTheLongExpiry() throws Exception {
    builder.expires(Duration.ofSeconds(1));
    runUntilOutside();
    assertThat(server.next().header("Expires")).isEqualTo("86400");
  }

  @Test
  void unsubscribingEndsItAndDeletesTheFile() throws Exception {
    runUntilOutside();
    subscription.unsubscribe();
    assertThat(server.next().header("Expires")).isEqualTo("0");
    assertThat(file).doesNotExist();
  }

  @Test
  void aFileThatCannotServeIsNamedAndLeftAlone() throws Exception {
    runUntilOutside();
    assertRefused(QUERY, "is in use");
    subscription.close();
    String good = read();
    assertRefused(QUERY.filter(Filter.empty().moved(1)), "belongs to another query");
    assertRefused(QUERY.as("sip:carol@example.com"), "belongs to another query");
    Files.writeString(file, good.replace("\"number\":0", "\"number\":8"));
    assertRefused(QUERY, "is damaged");
    Files.writeString(file, good.substring(0, 60));
    assertRefused(QUERY, "is damaged");
    Files.writeString(file, good.replace("locsip-state 1", "locsip-state 2"));
    assertRefused(QUERY, "has format 2");
    Files.writeString(file, "my notes");
    assertRefused(QUERY, "some other file");

    assertThatThrownBy(() -> client().watch(QUERY, folder, listener))
        .hasMessageEndingWith("is not a regular file");
    assertThatThrownBy(() -> client().watch(QUERY, folder.resolve("no/state"), listener))
        .hasMessageEndingWith("no such folder");
    assertThat(server.hasNoRequest()).isTrue();
  }

  /** Files that users have must go on working, and that includes the hash of their query. */
  @Test
  void aFileOfFormat1IsRead() throws Exception {
    Filter filter = Filter.empty().fence("home", new Shape.Circle(new Position(1, 2), 3)).moved(4);
    Query query = Query.ofAll(List.of(ALICE)).filter(filter).qos(Qos.assured().maxUncertainty(5));
    try (InputStream sample = getClass().getResourceAsStream("format-1.state")) {
      Files.copy(sample, file);
    }
    StateFile state = StateFile.open(file, Query.fingerprint(query.parts(), BOB), 1);
    state.close();
    assertThat(state.part(0))
        .isEqualTo(
            new StateFile.Part(
                new SubscriberDialog.Saved(
                    "resumable-1", "ours", "theirs", "sip:node", List.of("<sip:proxy;lr>"), 1_005),
                Map.of(ALICE, new Progress("1", 7, Set.of("home"), Doubt.LOST_EVENTS))));
  }

  private void assertRefused(Query query, String words) {
    String before = read();
    assertThatThrownBy(() -> client().watch(query, file, listener))
        .isInstanceOf(LocationException.class)
        .hasMessageContainingAll(file.toString(), words);
    assertThat(read()).isEqualTo(before);
  }

  private Message runUntilOutside() throws Exception {
    Message subscribe = run(200);
    tell(subscribe, 1, 1, "subscribe;home=outside");
    expect("Located 1");
    return subscribe;
  }

  /** Starts watching with the file, and returns the SUBSCRIBE that got this answer. */
  private Message run(int status) throws Exception {
    Future<Subscription> started = meanwhile(() -> client().watch(QUERY, file, listener));
    Message request = server.next();
    server.answer(request, status);
    subscription = started.get();
    return request;
  }

  private void killedWith(String content) throws IOException {
    closeClient();
    Files.writeString(file, content);
  }

  private String read() {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static int port(Message request) {
    return ((InetSocketAddress) request.source()).getPort();
  }
}
