/** What every route for applications shares: the token, the limits, the body and the errors. */
package org.locsip.api.http;
