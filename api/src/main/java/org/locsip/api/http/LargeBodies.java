package org.locsip.api.http;

import io.undertow.servlet.ServletExtension;
import io.undertow.servlet.api.DeploymentInfo;
import jakarta.servlet.ServletContext;
import org.locsip.settings.ApiSettings;

/**
 * Lifts the listener's limit of 10 MiB for {@code /api/v1} alone, so that the API's own limit is
 * reached first. Undertow applies its limit before any servlet or filter runs.
 */
public final class LargeBodies implements ServletExtension {
  @Override
  public void handleDeployment(DeploymentInfo deployment, ServletContext context) {
    deployment.addInitialHandlerChainWrapper(
        next ->
            exchange -> {
              if (exchange.getRelativePath().startsWith("/v1/")
                  && exchange.isRequestChannelAvailable()) {
                exchange.setMaxEntitySize(2L * ApiSettings.MAX_BODY_BYTES);
              }
              next.handleRequest(exchange);
            });
  }
}
