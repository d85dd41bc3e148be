package org.locsip.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.locsip.client.ScriptedServer.ALICE;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.locsip.client.LocationEvent.Located;
import org.locsip.client.ScriptedServer.Message;
import org.locsip.location.geodesy.Geodesy;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;

/** Fences that one SUBSCRIBE cannot carry are shared out, and the application sees one watch. */
class ManyFencesTest extends Scripted {
  private static final Shape CIRCLE = new Shape.Circle(new Position(1, 2), 3);
  private static final Query QUERY = Query.of(ALICE).filter(fences(129, CIRCLE));

  private Message first;
  private Message second;

  @Test
  void eachPartKeepsToTheServersLimitsAndEachFenceIsInOne() {
    Position centre = new Position(-33.9, -151.2);
    Shape polygon =
        new Shape.Polygon(
            IntStream.range(0, 400)
                .mapToObj(i -> Geodesy.destination(centre, i * 0.9, 500))
                .toList());
    List<String> members =
        IntStream.range(0, 1_000).mapToObj(i -> "sip:van" + i + "@example.com").toList();
    List<String> bodies =
        bodies(Query.ofAll(members).filter(fences(50, polygon)).qos(Qos.assured()));
    assertThat(bodies)
        .hasSize(5)
        .allMatch(body -> body.length() <= 256 * 1_024 && body.contains("van999"));
    assertThat(
            Pattern.compile("<enter id=\"(\\w+)")
                .matcher(String.join("", bodies))
                .results()
                .map(id -> id.group(1)))
        .containsExactlyElementsOf(IntStream.range(0, 50).mapToObj(i -> "f" + i).toList());

    assertThat(Query.of(ALICE).filter(fences(128, CIRCLE)).parts()).hasSize(1);
  }

  @Test
  void aCollectionIsNamedOnceWithTheFencesOptions() {
    Filter filter = fences(129, CIRCLE).passing().collection("sites", Duration.ofMinutes(1)).late();

    assertThat(bodies(Query.of(ALICE).filter(filter)))
        .filteredOn(body -> body.contains("<x:fences"))
        .singleElement()
        .asString()
        .contains("<x:fences x:late=\"true\" x:passing=\"true\" name=\"sites\" x:dwell=\"60\"/>");
  }

  @Test
  void otherConditionsAndThePeriodAreInTheFirstPartAlone() {
    Rate rate = Rate.any().atMostEvery(Duration.ofSeconds(1)).atLeastEvery(Duration.ofSeconds(9));
    Query query = Query.of(ALICE).filter(fences(128, CIRCLE).moved(5).late()).rate(rate);
    assertThat(query.parts().stream().map(part -> part.headers(true).get(0)))
        .containsExactly(
            "Event: presence;min-interval=1;max-interval=9", "Event: presence;min-interval=1");
    assertThat(bodies(query).get(0)).contains("movedHoriz", "f126").doesNotContain("f127");
    assertThat(bodies(query).get(1))
        .contains("id=\"f127\" x:late=\"true\"")
        .doesNotContain("movedHoriz");
  }

  @Test
  void theFirstLocationComesOnceWithAllSidesAndEachPartCountsItsOwnEvents() throws Exception {
    subscription = watchBoth(200).get();
    tell(second, 1, 1, "subscribe;f128=outside");
    tell(first, 1, 1, "subscribe;f0=inside");
    assertThat(((Located) ScriptedServer.take(events)).sides().keySet())
        .containsExactly("f0", "f128");
    tell(first, 2, 2, "exit;f0=outside 1;exit=f0");
    tell(second, 2, 3, "enter;f128=inside 1;enter=f128");
    tell(first, 3, 3, "subscribe;f0=outside");
    tell(first, 4, 4, "update;f0=outside");
    expect("Located 2", "Exited f0", "Located 3", "Entered f128", "Located 4");
  }

  @Test
  void itIsInterruptedUntilAllPartsAreBack() throws Exception {
    subscription = watchBoth(200).get();
    server.notify(first, 1, "", "Subscription-State: terminated;reason=deactivated");
    Message firstAgain = server.next();
    server.notify(second, 1, "", "Subscription-State: terminated;reason=deactivated");
    Message secondAgain = server.next();
    server.answer(firstAgain, 200);
    tell(firstAgain, 1, 1, "enter;f0=inside 1;enter=f0");
    server.answer(secondAgain, 200);
    tell(secondAgain, 1, 1, "subscribe;f128=outside");
    expect("Interrupted", "Located 1", "Entered f0", "Resumed");
  }

  @Test
  void theEndOfOnePartEndsTheOthers() throws Exception {
    subscription = watchBoth(200).get();
    tell(first, 1, 1, "subscribe");
    server.notify(second, 1, "", "Subscription-State: terminated;reason=rejected");
    expect("Ended rejected");
    assertFirstIsUnsubscribed();
  }

  @Test
  void andSoDoesItsRefusal() throws Exception {
    assertThatThrownBy(watchBoth(488)::get).cause().hasMessageStartingWith("488");
    assertFirstIsUnsubscribed();
  }

  private void assertFirstIsUnsubscribed() throws InterruptedException {
    Message request = server.next();
    assertThat(request.header("Call-ID")).isEqualTo(first.header("Call-ID"));
    assertThat(request.header("Expires")).isEqualTo("0");
  }

  private Future<Subscription> watchBoth(int statusOfSecond) throws Exception {
    Future<Subscription> started = meanwhile(() -> client().watch(QUERY, events::add));
    List<Message> both = List.of(server.next(), server.next());
    int index = both.get(0).body().contains("f128") ? 1 : 0;
    first = both.get(index);
    second = both.get(1 - index);
    server.answer(first, 200);
    server.answer(second, statusOfSecond);
    return started;
  }

  private static List<String> bodies(Query query) {
    return query.parts().stream()
        .map(part -> new String(part.body(null).content(), UTF_8))
        .toList();
  }

  private static Filter fences(int count, Shape shape) {
    Filter filter = Filter.empty();
    for (int i = 0; i < count; i++) {
      filter = filter.fence("f" + i, shape);
    }
    return filter;
  }
}
