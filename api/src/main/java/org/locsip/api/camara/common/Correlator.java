package org.locsip.api.camara.common;

import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerResponseContext;
import jakarta.ws.rs.container.ContainerResponseFilter;
import jakarta.ws.rs.ext.Provider;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;

/** Copies a request's x-correlator into its answer, whatever that is. */
@Provider
public final class Correlator implements ContainerResponseFilter {
  public static final String HEADER = "x-correlator";

  private static final Pattern VALUE = Pattern.compile("[\\w:;./<>{}-]{0,256}");

  static void check(@Nullable String value) throws InvalidDocumentException {
    if (value != null && !VALUE.matcher(value).matches()) {
      throw new InvalidDocumentException(
          HEADER + " must be up to 256 letters, digits and -_:;./<>{}");
    }
  }

  @Override
  public void filter(ContainerRequestContext request, ContainerResponseContext response) {
    String value = request.getHeaderString(HEADER);
    if (value != null && VALUE.matcher(value).matches()) {
      response.getHeaders().putSingle(HEADER, value);
    }
  }
}
