package org.locsip.stress.growth;

import static org.locsip.stress.Documents.ALICE;
import static org.locsip.stress.Documents.FIXES;
import static org.locsip.stress.Documents.NOW;
import static org.locsip.stress.Documents.allow;
import static org.locsip.stress.Documents.bytes;
import static org.locsip.stress.Documents.fence;
import static org.locsip.stress.Documents.filter;
import static org.locsip.stress.Documents.numbered;
import static org.locsip.stress.Documents.pidf;
import static org.locsip.stress.Documents.ruleset;
import static org.locsip.stress.Shapes.CENTRE;
import static org.locsip.stress.Shapes.gml;
import static org.locsip.stress.Shapes.round;
import static org.locsip.stress.Shapes.spiky;

import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.geodesy.Footprint;
import org.locsip.location.geodesy.Region;
import org.locsip.location.identity.UserId;
import org.locsip.location.pidf.PidfWriter;
import org.locsip.location.shape.Position;
import org.locsip.location.shape.Shape;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.stress.Core;
import org.locsip.stress.Documents;
import org.locsip.stress.Shapes;
import org.locsip.stress.Xdms;
import org.locsip.stress.growth.Load.Work;
import org.locsip.xdms.XcapResponse;

/** For each limit, the usual input and the most awkward ones that are known. */
final class Loads {
  private static final String CIRCLE = Documents.circle(48.2, 16.37, 12);
  private static final String MOVED = "<lf:moved>300</lf:moved>";
  private static final String VENDOR = "<v:a xmlns:v='urn:example:v'>";
  private static final String LISTS =
      "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'>";

  private Loads() {}

  static List<Load> all(Xdms xdms) {
    return Stream.of(bodies(), polygons(), documents(xdms), crowds())
        .flatMap(List::stream)
        .toList();
  }

  private static List<Load> bodies() {
    return List.of(
        new Load("Fix: n extensions", 40_000, n -> relay(VENDOR + "<v:b/>".repeat(n) + "</v:a>")),
        new Load(
            "Fix: 200 extensions n deep",
            56,
            n -> relay(VENDOR + ("<v:b>".repeat(n) + "</v:b>".repeat(n)).repeat(200) + "</v:a>")),
        new Load("Filter: n triggers", 256, n -> install(filter(fence(CIRCLE).repeat(n)))),
        new Load(
            "Filter: n triggers of 16 conditions, under n/2 namespaces",
            256,
            n ->
                install(
                    declaring(
                        n / 2, filter(("<trigger>" + MOVED.repeat(16) + "</trigger>").repeat(n))))),
        new Load(
            "Filter: n unknown elements, under n/250 namespaces",
            60_000,
            n -> install(declaring(n / 250, filter("<a/>".repeat(n))))),
        new Load(
            "QoS: n unknown elements, under n/250 namespaces",
            60_000,
            n -> {
              byte[] qos =
                  bytes(
                      declaring(n / 250, "<location-qos>" + "<a/>".repeat(n) + "</location-qos>"));
              return () -> Documents.QOS.read(qos);
            }));
  }

  private static List<Load> polygons() {
    return List.of(
        new Load("Fix: round polygon of n vertices", 5_000, n -> relay(gml(round(CENTRE, n)))),
        new Load("Fix: spiky polygon of n vertices", 5_000, n -> relay(gml(spiky(CENTRE, n)))),
        new Load(
            "Filter: spiky fence of n vertices",
            5_000,
            n -> install(filter(fence(gml(spiky(CENTRE, n)))))),
        new Load(
            "Overlap: round fix and fence of n vertices", 5_000, n -> overlap(Shapes::round, n)),
        new Load(
            "Overlap: spiky fix and fence of n vertices", 5_000, n -> overlap(Shapes::spiky, n)));
  }

  private static List<Load> documents(Xdms xdms) {
    String vast =
        "<gp:location profile='geodetic-condition'><gs:Ellipse><gml:pos>48 16</gml:pos>"
            + "<gs:semiMajorAxis>4e6</gs:semiMajorAxis><gs:semiMinorAxis>4e6</gs:semiMinorAxis>"
            + "</gs:Ellipse></gp:location>";
    return List.of(
        new Load(
            "XCAP: list of n entries",
            100_000,
            n -> put(xdms, Xdms.LISTS, lists(numbered(n, i -> "<entry uri='" + van(i) + "'/>")))),
        new Load(
            "XCAP: list of n extensions",
            690_000,
            n -> put(xdms, Xdms.LISTS, lists(VENDOR + "<v:b/>".repeat(n) + "</v:a>"))),
        new Load(
            "XCAP: n extensions, under n/10 namespaces",
            400_000,
            n -> {
              String nested = declaring(1_000, "<v:c>").repeat(n / 10_000) + "<v:b/>".repeat(n);
              return put(
                  xdms,
                  Xdms.LISTS,
                  lists(VENDOR + nested + "</v:c>".repeat(n / 10_000) + "</v:a>"));
            }),
        new Load(
            "XCAP: n services",
            1_000,
            n ->
                put(
                    xdms,
                    Xdms.SERVICES,
                    "<rls-services xmlns='urn:ietf:params:xml:ns:rls-services'>"
                        + numbered(n, i -> "<service uri='" + van(i) + "'><list/></service>")
                        + "</rls-services>")),
        new Load(
            "XCAP: n rules",
            17_000,
            n ->
                putRules(
                    xdms,
                    numbered(n, i -> allow(i, "<identity><one id='" + van(i) + "'/></identity>")))),
        new Load(
            "XCAP: rule of n vast ellipses",
            2_000,
            n ->
                putRules(
                    xdms,
                    allow(
                        1,
                        "<gp:location-condition>" + vast.repeat(n) + "</gp:location-condition>"))),
        new Load(
            "XCAP: rule for a domain of n accents",
            100_000,
            n -> {
              String domain = "a" + "\u0301".repeat(n / 2) + "\u0323".repeat(n / 2);
              return putRules(
                  xdms, allow(1, "<identity><many domain='" + domain + "'/></identity>"));
            }));
  }

  private static List<Load> crowds() {
    return List.of(
        new Load("Target: n subscriptions begin", 1_000, n -> () -> watched(n)),
        new Load("Target: a fix for n subscriptions", 1_000, n -> moving(watched(n))),
        new Load(
            "Target: a fix among n publications",
            16,
            n -> {
              Core core = new Core();
              for (int i = 1; i < n; i++) {
                core.publish(ALICE, null, bytes(pidf(CIRCLE)));
              }
              return moving(core);
            }),
        new Load(
            "List: n members begin",
            1_000,
            n ->
                () ->
                    new Core()
                        .subscribeToList(
                            IntStream.range(0, n).mapToObj(Loads::van).toList(), null)));
  }

  /** Reads a fix, measures it as rules and filters do, and writes it. */
  private static Work relay(String location) {
    byte[] document = bytes(pidf(location + CIRCLE));
    return () -> {
      Fix fix = FIXES.read(document, NOW).orElseThrow();
      Footprint.of(fix.shape());
      PidfWriter.write(ALICE.uri(), fix, LocationType.GEODETIC, NOW);
    };
  }

  private static Work install(String filter) {
    byte[] document = bytes(filter);
    return () -> Documents.install(document);
  }

  private static Work overlap(BiFunction<Position, Integer, Shape> polygon, int vertices)
      throws InvalidDocumentException {
    Region region = Region.of(polygon.apply(CENTRE, vertices));
    Footprint fix = Footprint.of(polygon.apply(Shapes.east(100), vertices));
    return () -> region.share(fix);
  }

  private static Work putRules(Xdms xdms, String rules) {
    return put(xdms, Xdms.RULES, ruleset(rules));
  }

  private static Work put(Xdms xdms, String path, String document) {
    byte[] body = bytes(document);
    return () -> {
      XcapResponse response = xdms.put(path, body);
      if (response.status() >= 300) {
        throw new InvalidDocumentException(Xdms.text(response));
      }
    };
  }

  private static Core watched(int subscriptions) throws InvalidDocumentException {
    Core core = new Core();
    for (int i = 0; i < subscriptions; i++) {
      core.subscribe(null);
    }
    return core;
  }

  private static Work moving(Core core) throws InvalidDocumentException {
    List<byte[]> places = List.of(bytes(pidf(CIRCLE)), bytes(pidf(Documents.circle(1, 2, 3))));
    return new Work() {
      private String tag = core.publish(ALICE, null, places.get(0));
      private int moves;

      @Override
      public void run() throws InvalidDocumentException {
        tag = core.publish(ALICE, tag, places.get(++moves % 2));
      }
    };
  }

  private static String declaring(int namespaces, String element) {
    return element.replaceFirst(
        ">", numbered(namespaces, i -> " xmlns:p" + i + "='u:" + i + "'") + ">");
  }

  private static String lists(String members) {
    return LISTS + "<list>" + members + "</list></resource-lists>";
  }

  private static UserId van(int number) {
    return new UserId("sip:v" + number + "@example.com");
  }
}
