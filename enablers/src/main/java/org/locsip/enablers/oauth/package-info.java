/** The operator's OAuth authorization server. */
package org.locsip.enablers.oauth;
