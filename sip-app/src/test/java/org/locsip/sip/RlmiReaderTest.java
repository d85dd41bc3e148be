package org.locsip.sip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.backend.ReceivedList;
import org.locsip.notifier.backend.ReceivedNotify;
import org.locsip.notifier.backend.RemoteParty;
import org.locsip.sip.message.Bodies;
import org.locsip.sip.message.SipHeaders;
import org.locsip.sip.message.SipRefusal;

class RlmiReaderTest {
  private static final String RLMI = "application/rlmi+xml";
  private static final String PIDF = "application/pidf+xml";

  @Test
  void aCidNamesOnlyAPartOfItsOwnMultipart() throws Exception {
    String inner =
        part("in", RLMI, "i", list(active("sip:c@x", "doc")))
            + part("in", PIDF, "doc", "inner")
            + "--in--\r\n";
    String resources =
        active("sip:a@x", "doc") + active("sip:more@x", "list") + active("sip:b@x", "i");

    ReceivedList read =
        read(
            part("out", PIDF, "doc", "outer")
                + part("out", RLMI, "root", list(resources))
                + part("out", "multipart/related;boundary=in", "list", inner));

    assertThat(document(read, "sip:a@x")).isEqualTo("outer");
    assertThat(document(read.resources().get("sip:more@x").list(), "sip:c@x")).isEqualTo("inner");
    assertThat(document(read, "sip:b@x")).as("unknown").contains("entity=\"sip:b@x\"");
  }

  @Test
  void aResourceWithoutADocumentKeepsItsState() throws Exception {
    String resources =
        "<resource uri='sip:a@x'><name>Ann</name></resource><resource uri='sip:b@x'><instance id='1' state='terminated' reason='rejected' cid='doc'/></resource>";

    ReceivedList read =
        read(part("out", RLMI, "root", list(resources)) + part("out", PIDF, "doc", "secret"));

    assertThat(read.resources().get("sip:a@x").name()).isEqualTo("Ann");
    assertThat(read.resources().get("sip:a@x").state().state()).isEqualTo("pending");
    assertThat(read.resources().get("sip:b@x").state().endsForGood()).isTrue();
    assertThat(read.resources().get("sip:b@x").state().hasDocument()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<list",
        "<list version='0' fullState='true'/>",
        "<list xmlns='urn:ietf:params:xml:ns:rlmi' version='-1'/>",
        "<list xmlns='urn:ietf:params:xml:ns:rlmi' version='0'><resource/></list>",
        "<list xmlns='urn:ietf:params:xml:ns:rlmi' version='0'><resource uri='sip:a@x'><instance/></resource></list>"
      })
  void aMalformedRlmiIsRefused(String rlmi) {
    assertThatThrownBy(() -> read(part("out", RLMI, "root", rlmi)))
        .isInstanceOf(SipRefusal.class)
        .hasMessageContaining("RLMI");
  }

  private static ReceivedList read(String parts) throws SipRefusal {
    List<String> type = List.of("multipart/related;boundary=out;start=\"<root>\"");
    SipHeaders headers =
        new SipHeaders(name -> name.equalsIgnoreCase("Content-Type") ? type : List.of());
    Bodies.Tree body = Bodies.readTree(headers, (parts + "--out--\r\n").getBytes(UTF_8), 10_000);
    assertThat(RlmiReader.isList(body)).isTrue();
    ReceivedNotify notify =
        new ReceivedNotify(
            new RemoteParty("tag", "sip:far", List.of()),
            1,
            null,
            "active",
            null,
            null,
            null,
            null,
            null,
            null,
            List.of(),
            null);
    return new RlmiReader(new SafeXml(64), notify, UnaryOperator.identity()).read(body);
  }

  private static String document(ReceivedList list, String uri) {
    return new String(list.resources().get(uri).state().body().get(0).content(), UTF_8);
  }

  private static String list(String resources) {
    return "<list xmlns='urn:ietf:params:xml:ns:rlmi' uri='sip:l@x' version='3' fullState='1'>"
        + resources
        + "</list>";
  }

  private static String active(String uri, String cid) {
    return "<resource uri='%s'><instance id='1' state='active' cid='%s'/></resource>"
        .formatted(uri, cid);
  }

  private static String part(String boundary, String type, String id, String content) {
    return "--%s\r\nContent-Type: %s\r\nContent-ID: <%s>\r\n\r\n%s\r\n"
        .formatted(boundary, type, id, content);
  }
}
