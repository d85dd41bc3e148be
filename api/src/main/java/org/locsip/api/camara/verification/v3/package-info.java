/** Location Verification 3.0. */
package org.locsip.api.camara.verification.v3;
