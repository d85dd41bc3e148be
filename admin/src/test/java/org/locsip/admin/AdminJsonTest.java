package org.locsip.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.locsip.admin.AccountRequests.AddAccount;
import org.locsip.admin.AccountRequests.ListAccounts;
import org.locsip.admin.AccountRequests.Role;
import org.locsip.admin.ApplicationRequests.AddApplication;
import org.locsip.admin.FenceRequests.PutFences;
import org.locsip.fences.FenceLimits;
import org.locsip.fences.GeoJsonReader;

class AdminJsonTest {
  private static final String FENCES =
      """
      {"type":"FeatureCollection","features":[
       {"type":"Feature","properties":{"name":"Müller \\"1\\"","radius":12.5},
        "geometry":{"type":"Point","coordinates":[16.373812345678,48.2]}},
       {"type":"Feature","properties":{"name":"yard"},
        "geometry":{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,0]]]}}]}""";

  @Test
  void aRequestArrivesAsItWasSent() throws Exception {
    GeoJsonReader fences =
        new GeoJsonReader(FenceLimits.OF_CLIENT)
            .read(new ByteArrayInputStream(FENCES.getBytes(UTF_8)), "fence");
    for (AdminRequest request :
        List.of(
            new AddAccount("a@example.com", "sésame \" <", Role.UNCHANGED),
            new ListAccounts(),
            new AddApplication("fleet", "+15550100", List.of("a.example"), List.of()),
            new PutFences("sites", "+15550100", "sites.geojson", fences.byName()))) {
      assertThat(read(AdminJson.name(request), AdminJson.write(request))).isEqualTo(request);
    }
  }

  @Test
  void anythingElseIsRefused() throws IOException {
    byte[] empty = AdminJson.write(new ListAccounts());
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read("String", empty))
        .withMessageContaining("no such request");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read("AddAccount", empty))
        .withMessageContaining("lacks a field");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read("ListAccounts", "{}".getBytes(UTF_8)))
        .withMessageContaining("not gzipped");
  }

  private static AdminRequest read(String name, byte[] body) {
    return AdminJson.read(name, new ByteArrayInputStream(body), FenceLimits.OF_CLIENT);
  }
}
