package org.locsip.api.v1;

import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerRequestFilter;
import jakarta.ws.rs.container.PreMatching;
import jakarta.ws.rs.core.UriInfo;
import jakarta.ws.rs.ext.Provider;

/**
 * Keeps a semicolon as part of its name. Jakarta REST would cut the name there, and {@code
 * sip:+1@example.com;user=phone} or the fence {@code a;b} would become somebody or something else.
 */
@Provider
@PreMatching
public final class LiteralSemicolons implements ContainerRequestFilter {
  @Override
  public void filter(ContainerRequestContext request) {
    UriInfo uri = request.getUriInfo();
    String path = uri.getRequestUri().getRawPath();
    if (path.contains(";")) {
      request.setRequestUri(
          uri.getRequestUriBuilder().replacePath(path.replace(";", "%3B")).build());
    }
  }
}
