package org.locsip.stress.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.stress.Documents.ALICE;
import static org.locsip.stress.Documents.BOB;
import static org.locsip.stress.Documents.FILTERS;
import static org.locsip.stress.Documents.FIXES;
import static org.locsip.stress.Documents.NOW;
import static org.locsip.stress.Documents.QOS;
import static org.locsip.stress.Documents.RULES;
import static org.locsip.stress.Documents.XML;
import static org.locsip.stress.Documents.bytes;
import static org.locsip.stress.fuzz.Subject.samples;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.locsip.fences.FenceLimits;
import org.locsip.fences.GeoJsonReader;
import org.locsip.fences.GeoJsonWriter;
import org.locsip.filters.Evaluation;
import org.locsip.filters.FenceCollection;
import org.locsip.filters.FenceNames;
import org.locsip.filters.Filter;
import org.locsip.filters.FilterDocument;
import org.locsip.filters.FilterSet;
import org.locsip.filters.FilterState;
import org.locsip.filters.Forwarding;
import org.locsip.filters.Observation;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.geodesy.Region;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.DialogId;
import org.locsip.notifier.model.LocationContent;
import org.locsip.notifier.model.Publication;
import org.locsip.notifier.model.Rates;
import org.locsip.notifier.model.Subscription;
import org.locsip.notifier.model.SubscriptionParameters;
import org.locsip.notifier.model.SubscriptionRecord;
import org.locsip.notifier.model.TargetRecord;
import org.locsip.policy.Decision;
import org.locsip.policy.ListMembers;
import org.locsip.policy.Obscurer;
import org.locsip.policy.Rules;
import org.locsip.policy.Watcher;
import org.locsip.qos.Qos;
import org.locsip.store.format.Formats;
import org.locsip.stress.Documents;

/** The readers of documents. What one accepts is used with the samples of all the others. */
final class Readers {
  private static final byte[] REGION = bytes(samples("regions").get(0));
  private static final byte[] FILTER_BY_URL =
      bytes(Documents.filter(Documents.fence("https://maps.example.com/depot")));
  private static final List<Watcher> WATCHERS =
      List.of(Watcher.of(BOB), Watcher.of(ALICE), new Watcher(Set.of(BOB), true));
  private static final Dialog DIALOG =
      new Dialog(
          new DialogId("c", "l", "r"), "l", "r", "t", List.of(), "presence", null, null, 1, 1);

  private interface Reader<T> {
    T read(byte[] document) throws InvalidDocumentException;
  }

  private final List<Fix> track = all("pidf", pidf -> FIXES.read(pidf, NOW).orElseThrow());
  private final List<FilterSet> filters = all("filters", filter -> install(filter, REGION));
  private final List<Qos> qualities = all("qos", QOS::read);
  private final List<Rules> rulesets = all("rules", RULES::read);

  List<Subject> subjects() {
    return List.of(
        new Subject("pidf", samples("pidf"), pidf -> FIXES.read(pidf, NOW).ifPresent(this::use)),
        new Subject("filters", samples("filters"), filter -> tryFilter(filter, REGION)),
        new Subject("regions", samples("regions"), region -> tryFilter(FILTER_BY_URL, region)),
        new Subject("geojson", samples("geojson"), this::tryFences),
        new Subject("qos", samples("qos"), this::tryQos),
        new Subject("rules", samples("rules"), this::tryRules));
  }

  private void use(Fix fix) {
    send(fix);
    Publication publication =
        new Publication("tag", new LocationContent(fix, List.of()), NOW, null);
    store(
        new TargetRecord(
            ALICE,
            NOW,
            List.of(publication),
            null,
            List.of(),
            null,
            Map.of(),
            null,
            List.of(),
            List.of(),
            null));
    filters.forEach(filter -> follow(filter, List.of(track.get(0), fix, track.get(0))));
    qualities.forEach(qos -> qos.deliverable(fix, NOW, NOW));
    rulesets.forEach(rules -> show(rules, List.of(fix)));
  }

  private void tryFilter(byte[] document, byte[] region) throws InvalidDocumentException {
    FilterSet filter = install(document, region);
    follow(filter, track);
    store(subscription(filter, Qos.NONE));
    Forwarding forwarding =
        Forwarding.NONE.updatedBy(document, fetch(FILTERS.read(document), region), XML);
    for (var entry : forwarding.installed().entries()) {
      mustAccept(entry.filter().content(), Documents::install);
    }
  }

  private void tryFences(byte[] document) throws InvalidDocumentException, IOException {
    Map<String, Shape> shapes = readFences(document);
    List<FenceCollection.Fence> fences = new ArrayList<>();
    for (Map.Entry<String, Shape> shape : shapes.entrySet()) {
      assertThat(GeoJsonReader.isName(shape.getKey())).isTrue();
      fences.add(
          new FenceCollection.Fence(
              FenceNames.toToken(shape.getKey()), Region.of(shape.getValue()), 1));
    }
    FenceCollection collection = new FenceCollection(1, fences);
    filters.forEach(filter -> follow(filter, track, collection));
    StringWriter written = new StringWriter();
    GeoJsonWriter.write(shapes, written);
    assertThat(mustAccept(bytes(written.toString()), Readers::readFences)).hasSameSizeAs(shapes);
  }

  private static Map<String, Shape> readFences(byte[] document) throws InvalidDocumentException {
    try {
      return new GeoJsonReader(FenceLimits.OF_CLIENT)
          .read(new ByteArrayInputStream(document), "fence")
          .byName();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void tryQos(byte[] document) throws InvalidDocumentException {
    Qos qos = QOS.read(document);
    track.forEach(fix -> qos.isMetBy(fix, NOW, NOW));
    store(subscription(FilterSet.EMPTY, qos));
  }

  /** An outside XDMS may hold what ours refuses, so that is used too. */
  private void tryRules(byte[] document) throws InvalidDocumentException {
    show(RULES.readStored(document), track);
    RULES.validate(document);
    mustAccept(document, RULES::read);
  }

  private static void follow(FilterSet filters, List<Fix> fixes) {
    follow(filters, fixes, FenceCollection.EMPTY);
  }

  private static void follow(FilterSet filters, List<Fix> fixes, FenceCollection fences) {
    for (var entry : filters.installed().entries()) {
      Filter filter = entry.filter();
      FilterState state = FilterState.INITIAL;
      Fix previous = null;
      Instant now = NOW;
      for (Fix fix : fixes) {
        now = now.plusSeconds(20);
        Observation seen =
            new Observation(fix, previous, previous, Map.of(BOB, fixes.get(1)), null, now, fences);
        Evaluation evaluation = filter.evaluate(state, seen);
        state = evaluation.state();
        filter.select(fix);
        assertThat(filter.explain(state, seen)).isNotEmpty();
        // The names go into a header.
        filter.sides(state).forEach(side -> assertThat(side.name()).matches("[\\w.*%-]+"));
        previous = fix;
      }
    }
  }

  private static void show(Rules unresolved, List<Fix> fixes) {
    ListMembers members = new ListMembers(Set.of(BOB), true);
    Rules rules =
        unresolved.withLists(
            unresolved.listAnchors().stream().collect(Collectors.toMap(it -> it, it -> members)));
    Obscurer obscurer = new Obscurer(new byte[32], ALICE, Map.of());
    for (Watcher watcher : WATCHERS) {
      Decision decision = rules.decide(watcher, false, NOW);
      for (Fix fix : fixes) {
        Fix view = decision.grantFor(fix).apply(fix, obscurer);
        if (view != null && view != fix) {
          send(view);
        }
      }
    }
  }

  private static void send(Fix fix) {
    fix.contentIds();
    byte[] pidf = PidfWriter.write(ALICE.uri(), fix, LocationType.GEODETIC, NOW);
    mustAccept(pidf, own -> FIXES.read(own, NOW).orElseThrow());
  }

  private static void store(Object record) {
    assertThat(Formats.read(Formats.write(record))).isEqualTo(record);
  }

  private static SubscriptionRecord subscription(FilterSet filters, Qos qos) {
    SubscriptionParameters terms =
        new SubscriptionParameters(NOW, NOW, filters, qos, Rates.NONE, null, false, null);
    return new SubscriptionRecord(
        new Subscription(1, DIALOG, ALICE, ALICE.uri(), WATCHERS.get(0), false, false, null, terms),
        null);
  }

  private static FilterSet install(byte[] filter, byte[] region) throws InvalidDocumentException {
    FilterDocument document = Documents.readAsBob(filter);
    return FilterSet.EMPTY.updatedBy(document, fetch(document, region));
  }

  private static Map<URI, byte[]> fetch(FilterDocument document, byte[] region) {
    return document.regionUrls().stream().collect(Collectors.toMap(url -> url, url -> region));
  }

  private static <T> List<T> all(String file, Reader<T> reader) {
    List<T> all = new ArrayList<>();
    samples(file).forEach(sample -> all.add(mustAccept(bytes(sample), reader)));
    return all;
  }

  private static <T> T mustAccept(byte[] document, Reader<T> reader) {
    try {
      return reader.read(document);
    } catch (InvalidDocumentException e) {
      throw new AssertionError("refused, although we wrote or accepted it: " + e.getMessage(), e);
    }
  }
}
