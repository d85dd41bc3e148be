package org.locsip.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.filters.Documents.circle;
import static org.locsip.filters.Documents.enterOrExit;
import static org.locsip.filters.Documents.locsip;
import static org.locsip.filters.Documents.triggers;
import static org.locsip.filters.Fixes.HOME;
import static org.locsip.filters.Fixes.START;
import static org.locsip.filters.Fixes.east;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.locsip.location.geodesy.Geodesy;

class FenceCrossingTest {

  private static final String SHAPE = circle(HOME, 1000);

  private static List<FenceCrossing> after(FilterDriver watcher, int seconds, int metresEast) {
    watcher.after(seconds).seesFresh(east(metresEast));
    return watcher.last.crossings();
  }

  private static FenceCrossing entry(String fence, int second) {
    return new FenceCrossing(fence, true, START.plusSeconds(second), null, false);
  }

  private static FenceCrossing exit(String fence, int second, Integer stayed) {
    Duration stay = stayed == null ? null : Duration.ofSeconds(stayed);
    return new FenceCrossing(fence, false, START.plusSeconds(second), stay, false);
  }

  @Test
  void withADwellTheTimesAreThoseOfTheFirstFixesAcross() throws Exception {
    String fence = "<lf:enterOrExit id='home' x:dwell='60'>" + SHAPE + "</lf:enterOrExit>";
    FilterDriver watcher = FilterDriver.of(triggers(fence), east(2000));

    assertThat(after(watcher, 10, 0)).isEmpty();
    assertThat(after(watcher, 70, 5)).containsExactly(entry("home", 10));
    assertThat(after(watcher, 20, 2000)).isEmpty();
    assertThat(after(watcher, 70, 2000)).containsExactly(exit("home", 100, 90));
    assertThat(watcher.last.state().times()).isEmpty();
  }

  @Test
  void anExitConditionOfItsOwnKnowsTheStay() throws Exception {
    String events = "<enter id='home'>%s</enter><exit id='home'>%s</exit>".formatted(SHAPE, SHAPE);
    FilterDriver watcher = FilterDriver.of(locsip(events), east(2000));

    assertThat(after(watcher, 10, 0)).containsExactly(entry("home", 10));
    assertThat(after(watcher, 30, 2000)).containsExactly(exit("home", 40, 30));
  }

  @Test
  void anExitComesBeforeAnEntryAndHasNoStayIfTheTargetWasInsideAtFirst() throws Exception {
    String other = circle(Geodesy.destination(HOME, 90, 5000), 1000);
    FilterDriver watcher =
        FilterDriver.of(triggers(enterOrExit(other), enterOrExit(SHAPE)), east(0));

    assertThat(after(watcher, 10, 5000)).containsExactly(exit("2", 10, null), entry("1", 10));
  }

  @Test
  void aCrossingThatWaitsForTheRestOfItsTriggerKeepsItsTime() throws Exception {
    String both = enterOrExit(SHAPE) + "<lf:moved>500</lf:moved>";
    FilterDriver watcher = FilterDriver.of(triggers(both), east(1100));

    assertThat(after(watcher, 10, 900)).isEmpty();
    assertThat(after(watcher, 10, 590)).containsExactly(entry("1", 10));
    assertThat(after(watcher, 10, 1010)).isEmpty();
    assertThat(after(watcher, 10, 2000)).containsExactly(exit("1", 30, 20));
  }
}
