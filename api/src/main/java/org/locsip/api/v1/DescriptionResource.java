package org.locsip.api.v1;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;

/** The OpenAPI file. It is the same for everybody, so it needs no token. */
@Path("openapi.json")
public final class DescriptionResource {
  @GET
  public Response get() throws IOException {
    try (InputStream file = DescriptionResource.class.getResourceAsStream("openapi.json")) {
      byte[] text = Objects.requireNonNull(file).readAllBytes();
      return Response.ok(text, MediaType.APPLICATION_JSON).build();
    }
  }
}
