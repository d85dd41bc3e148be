package org.locsip.stress.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.locsip.stress.Documents.bytes;
import static org.locsip.stress.Xdms.LISTS;
import static org.locsip.stress.Xdms.RULES;
import static org.locsip.stress.Xdms.SERVICES;
import static org.locsip.stress.fuzz.Subject.samples;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.locsip.location.xml.InvalidDocumentException;
import org.locsip.stress.Xdms;
import org.locsip.xdms.XcapResponse;
import org.locsip.xdms.document.DocumentReader;
import org.locsip.xdms.document.SourceElement;

/** XCAP's URIs, node selectors, documents and fragments, through the whole XCAP server. */
record XcapRequests(Xdms xdms) {
  private static final String FLEET = LISTS + "/~~/resource-lists/list[@name='fleet']";
  private static final Map<String, byte[]> STORED =
      Map.of(
          LISTS, bytes(samples("lists").get(0)),
          SERVICES, bytes(samples("services").get(0)),
          RULES, bytes(samples("rules").get(0)));

  List<Subject> subjects() {
    return List.of(
        new Subject("xcap-uris", samples("uris"), uri -> tryUri(new String(uri, UTF_8))),
        new Subject("xcap-elements", samples("elements"), body -> tryPut(FLEET, body)),
        new Subject("xcap-lists", samples("lists"), body -> tryPut(LISTS, body)),
        new Subject("xcap-services", samples("services"), body -> tryPut(SERVICES, body)));
  }

  /** Reads, writes and deletes what the URI names. The answer to the read is the outcome. */
  private void tryUri(String uri) throws IOException, InvalidDocumentException {
    restore();
    XcapResponse found = xdms.get(uri);
    String fresh = uri.contains("/@") ? "'x'" : "<entry uri='sip:new@example.com'/>";
    if (succeeded(xdms.put(uri, succeeded(found) ? found.body() : bytes(fresh)))) {
      assertThat(xdms.get(uri).status()).isEqualTo(200);
    }
    if (succeeded(xdms.delete(uri))) {
      assertThat(xdms.get(uri).status()).isEqualTo(404);
    }
    refuseUnless(found);
  }

  private void tryPut(String uri, byte[] body) throws IOException, InvalidDocumentException {
    restore();
    refuseUnless(xdms.put(uri, body));
    assertThat(new String(body, UTF_8)).contains(Xdms.text(xdms.get(uri)));
    assertThat(xdms.get(LISTS + "/~~/*/namespace::*").status()).isEqualTo(200);
    DocumentReader.readOwn(xdms.get("rls-services/global/index").body());
  }

  private void restore() throws IOException {
    for (var document : STORED.entrySet()) {
      if (!Arrays.equals(xdms.get(document.getKey()).body(), document.getValue())) {
        assertThat(succeeded(xdms.put(document.getKey(), document.getValue()))).isTrue();
      }
    }
  }

  private static boolean succeeded(XcapResponse response) {
    assertThat(response.status()).as(() -> Xdms.text(response)).isLessThan(500);
    if (response.status() >= 400) {
      assertThat(cause(response)).isNotBlank();
    }
    return response.status() < 300;
  }

  /** HTTP may quote the input in any script, which a SIP header may not. */
  private static void refuseUnless(XcapResponse response) throws InvalidDocumentException {
    if (!succeeded(response)) {
      throw new InvalidDocumentException(cause(response).strip().replaceAll("[^ -~]", "?"));
    }
  }

  private static String cause(XcapResponse refusal) {
    if (refusal.status() != 409) {
      return Xdms.text(refusal);
    }
    SourceElement error = DocumentReader.readOwn(refusal.body()).root().children().get(0);
    return error.attribute("phrase").orElseThrow();
  }
}
