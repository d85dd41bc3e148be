package org.locsip.it;

import static org.assertj.core.api.Assertions.assertThat;

import org.jboss.arquillian.container.test.api.Deployment;
import org.jboss.shrinkwrap.api.spec.EnterpriseArchive;
import org.junit.jupiter.api.Test;
import org.locsip.it.harness.Http;
import org.locsip.it.harness.OnTheWire;
import org.locsip.it.harness.Request;
import org.locsip.it.harness.Watch;
import org.locsip.it.harness.WildFly;

/** Subscriptions to changes in the RLS XDMS (LOCSIP 5.6). */
class ServiceChangesIT extends OnTheWire {
  private static final String SERVICES =
      "<rls-services xmlns='urn:ietf:params:xml:ns:rls-services'><service uri='%s'><list/></service></rls-services>";
  private static final String URIS =
      "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists'><list><entry uri='%s'/></list></resource-lists>";

  private final String index = "rls-services/users/" + alice + "/index";

  @Deployment(testable = false)
  static EnterpriseArchive ear() {
    return WildFly.ear();
  }

  @Test
  void anOwnerHearsOfItsServicesDocument() {
    String first = putNewService();
    Watch watch =
        peer.subscribe(
            new Request("SUBSCRIBE", "sip:xdms.example.com", alice)
                .with("Event", "xcap-diff")
                .body("application/resource-lists+xml", URIS.formatted(index)));
    assertThat(watch.next().text()).contains(index, "new-etag=\"" + first);

    String second = putNewService();
    assertThat(watch.next().text()).contains("previous-etag=\"" + first, "new-etag=\"" + second);

    Http.delete(alice, index);
    assertThat(watch.next().text())
        .contains("previous-etag=\"" + second)
        .doesNotContain("new-etag");
  }

  private String putNewService() {
    return Http.put(alice, index, "application/rls-services+xml", SERVICES.formatted(newUser()));
  }
}
