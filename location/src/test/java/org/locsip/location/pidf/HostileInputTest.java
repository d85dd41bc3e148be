package org.locsip.location.pidf;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.location.pidf.Documents.ARRIVAL;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.locsip.location.CivicAddress;
import org.locsip.location.Confidence;
import org.locsip.location.Fix;
import org.locsip.location.LocationType;
import org.locsip.location.Provenance;
import org.locsip.location.UsageRules;
import org.locsip.location.xml.InvalidDocumentException;

/** Whatever comes in, what goes out is valid. */
class HostileInputTest {

  private static final int ROUNDS = Integer.getInteger("rounds", 1500);

  private static final List<String> PIECES =
      List.of(
          "a|en|NO|1|-|.|,|_|0|99999|1e5|sip:|http://|urn:|cid:|//|/|:|@|[|]|[::1]|#|?|%|%4|%41| |\t|\r\n|<|>|&|\"|'|]]>|\\|^|{|é|東|\uD83C\uDFE0|\u0001|\u0085|\u00a0|\u2028"
              .split("\\|"));
  private static final List<String> NAMES =
      List.of(
          """
          v:a v:b v:é v:a·b plain presence tuple note dm:person dm:deviceID gp:geopriv gp:method
          gp:provided-by gp:usage-rules gp:odd gbp:note-well gbp:external-ruleset ca:civicAddress
          ca:country ca:A1 ca:PLC cae:PN cae:odd dyn:Dynamic dyn:speed con:confidence gml:pos
          gml:Point gml:measure gs:radius rel:map rel:url rel:offset rel:relative-location xsi:a
          xml:a"""
              .split("\\s"));
  private static final List<String> ATTRIBUTES =
      List.of(
          "id v:k xml:lang xml:id xml:space xml:base gml:id xsi:type xsi:nil uom type pdf srsName xmlns xmlns:v"
              .split(" "));
  private static final Pattern START_TAG = Pattern.compile("<(?!presence)[a-z][^>]*[^/]>");
  private static final String FULL =
      "<dm:device>"
          + Documents.geopriv(
              Documents.CIRCLE
                  + "<con:confidence>67</con:confidence>"
                  + "<ca:civicAddress><ca:A1>x</ca:A1><v:pole>1</v:pole></ca:civicAddress>"
                  + "<dyn:Dynamic><dyn:speed>1</dyn:speed></dyn:Dynamic><v:a><v:b>x</v:b></v:a>"
                  + ExtensionsTest.RELATIVE,
              """
              <gp:usage-rules><gbp:external-ruleset>a</gbp:external-ruleset>
              <gbp:note-well>n</gbp:note-well></gp:usage-rules><gp:method>m</gp:method>
              <gp:provided-by><v:p>x</v:p></gp:provided-by><v:last>x</v:last>""")
          + "<dm:deviceID>d</dm:deviceID></dm:device>";

  private final Random random = new Random(7459);

  @Test
  void theJudgeCanSayNo() throws Exception {
    String valid = Documents.write(Documents.fix(Documents.CIVIC));
    assertThat(Xmllint.complaints(List.of(valid.replace(">NO<", ">Norway<")))).isNotEmpty();
  }

  @Test
  void aMangledDocumentIsRefusedOrGoesOutValid() throws Exception {
    List<String> written = new ArrayList<>();
    for (int i = 0; i < ROUNDS; i++) {
      // Only XML 1.1 can carry control characters.
      String document = "<?xml version='1.1'?>" + Documents.presence(mangle(mangle(FULL)));
      Optional<Fix> fix = readUnlessRefused(document.getBytes(UTF_8));
      if (fix.isPresent()) {
        assertThat(Documents.reread(fix.get()).shape()).isEqualTo(fix.get().shape());
        written.add(Documents.write(fix.get()));
      }
    }
    assertThat(written).hasSizeGreaterThan(ROUNDS / 3);
    Xmllint.assertValid(written);
  }

  @Test
  void aFixMadeOfAnyTextGoesOutValid() throws Exception {
    List<String> written = new ArrayList<>();
    for (int i = 0; i < ROUNDS; i++) {
      Instant time = Instant.ofEpochSecond(random.nextLong(-1L << 40, 1L << 40), 999_999_999);
      CivicAddress address =
          new CivicAddress(
              text(),
              Map.of("country", text(), "NAM", text() + "\0\uDC00\uFFFF", "odd name", text()),
              List.of(
                  new CivicAddress.Extension(text(), random.nextBoolean() ? "a" : text(), text())));
      UsageRules rules =
          new UsageRules(
              null,
              new UsageRules.Retention.Until(time),
              text(),
              new UsageRules.Note(text(), text()));
      Confidence confidence =
          new Confidence(99 * Math.pow(random.nextDouble(), 9), Confidence.Distribution.NORMAL);
      Fix fix =
          new Fix(time, null, confidence, address, null, rules, new Provenance(text(), text()));
      written.add(new String(PidfWriter.write(text(), fix, LocationType.CIVIC, ARRIVAL), UTF_8));
    }
    Xmllint.assertValid(written);
  }

  @Test
  void damagedBytesGiveNoOtherException() {
    byte[] whole = Documents.presence(FULL).getBytes(UTF_8);
    int refused = 0;
    for (int i = 0; i < ROUNDS; i++) {
      byte[] damaged = whole.clone();
      damaged[random.nextInt(i % 10 == 0 ? 4 : whole.length)] = (byte) random.nextInt(128);
      refused += readUnlessRefused(damaged).isEmpty() ? 1 : 0;
    }
    assertThat(refused).isBetween(ROUNDS / 2, ROUNDS - 1);
  }

  private static Optional<Fix> readUnlessRefused(byte[] document) {
    try {
      return Documents.READER.read(document, ARRIVAL);
    } catch (InvalidDocumentException e) {
      assertThat(e.getMessage()).matches("[ -~]{10,220}");
      return Optional.empty();
    }
  }

  /** Gives one element another attribute, other text or another child. */
  private String mangle(String content) {
    MatchResult tag = pick(START_TAG.matcher(content).results().toList());
    String before = content.substring(0, tag.end() - 1);
    String after = content.substring(tag.end());
    return switch (random.nextInt(4)) {
      case 0 -> before + attribute() + ">" + after;
      case 1 -> before + ">" + escape(text()) + after.substring(after.indexOf('<'));
      default -> before + ">" + element(2) + after;
    };
  }

  private String element(int depth) {
    String name = pick(NAMES);
    String content = depth > 0 && random.nextBoolean() ? element(depth - 1) : escape(text());
    return "<%s%s>%s</%1$s>".formatted(name, random.nextBoolean() ? attribute() : "", content);
  }

  private String attribute() {
    return " " + pick(ATTRIBUTES) + "='" + escape(text()) + "'";
  }

  private String text() {
    StringBuilder text = new StringBuilder(pick(List.of("", "", "a:", "a://")));
    for (int left = random.nextInt(6); left > 0; left--) {
      text.append(pick(PIECES));
    }
    return text.toString();
  }

  private static String escape(String text) {
    StringBuilder escaped = new StringBuilder();
    text.codePoints().forEach(c -> escaped.append("&#").append(c).append(';'));
    return escaped.toString();
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
