//! Sends each call to its service: the scheduler, health or reflection.

use super::call::Call;
use super::linger::Lingering;
use super::{stream, unary};
use crate::error::Error;
use crate::shared::Shared;
use crate::survey::Method;
use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderValue, Request, Response, StatusCode};
use hyper::body::Incoming;
use slackline_proto::v1::scheduler_service_server::SERVICE_NAME;
use std::sync::Arc;
use tonic::Status;
use tonic::body::Body;
use tonic::codec::CompressionEncoding::Gzip;
use tonic::metadata::GRPC_CONTENT_TYPE;
use tonic::service::Routes;
use tonic_health::pb::health_server::HealthServer;
use tonic_health::server::{HealthReporter, HealthService};
use tower::{BoxError, ServiceExt};
use tracing::Instrument;

#[derive(Clone)]
pub(crate) struct Router {
    shared: Arc<Shared>,
    /// Health and reflection.
    standard: Routes,
}

impl Router {
    pub fn new(shared: Arc<Shared>, health: HealthReporter) -> Result<Self, Error> {
        let reflection = || {
            use tonic_reflection::pb::{v1, v1alpha};
            tonic_reflection::server::Builder::configure()
                .register_encoded_file_descriptor_set(slackline_proto::FILE_DESCRIPTOR_SET)
                .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
                .register_encoded_file_descriptor_set(v1::FILE_DESCRIPTOR_SET)
                .register_encoded_file_descriptor_set(v1alpha::FILE_DESCRIPTOR_SET)
                .include_reflection_service(false)
        };
        let health = HealthServer::new(HealthService::from_health_reporter(health));
        let standard = Routes::new(health.accept_compressed(Gzip))
            .add_service(reflection().build_v1().map_err(Error::new)?.accept_compressed(Gzip))
            .add_service(reflection().build_v1alpha().map_err(Error::new)?.accept_compressed(Gzip))
            .prepare();
        Ok(Self { shared, standard })
    }

    pub async fn respond(self, request: Request<Incoming>) -> Result<Response<Body>, BoxError> {
        let request = request.map(|body| Body::new(Lingering::new(body)));
        if !is_grpc(request.headers()) {
            let status = Status::invalid_argument("the content type must be application/grpc");
            let mut response = status.into_http();
            *response.status_mut() = StatusCode::UNSUPPORTED_MEDIA_TYPE;
            return Ok(response);
        }
        let path = request.uri().path().trim_start_matches('/');
        let Some((SERVICE_NAME, name)) = path.split_once('/') else {
            return Ok(self.standard.oneshot(request).await?);
        };
        Ok(match Method::ALL.into_iter().find(|method| method.name() == name) {
            Some(method) => schedule(self.shared, method, request).await,
            None => Status::unimplemented("the methods are Solve and Stream").into_http(),
        })
    }
}

async fn schedule(shared: Arc<Shared>, method: Method, request: Request<Body>) -> Response<Body> {
    let (head, body) = request.into_parts();
    let call = Call::new(shared, method, &head.headers);
    let body = match method {
        Method::Solve => unary::solve(&call, body).instrument(call.span.clone()).await,
        Method::Stream => stream::open(call, body),
    };
    let mut response = body.map_or_else(Status::into_http, Response::new);
    let headers = response.headers_mut();
    headers.insert(CONTENT_TYPE, GRPC_CONTENT_TYPE);
    if head.headers.contains_key("grpc-encoding") {
        headers.insert("grpc-accept-encoding", HeaderValue::from_static("identity,gzip"));
    }
    response
}

/// Whether the content type is `application/grpc`, with or without a subtype or parameters.
fn is_grpc(headers: &HeaderMap) -> bool {
    let content_type = headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
    let base = content_type.and_then(|text| text.split(['+', ';']).next());
    base.is_some_and(|base| base.trim().eq_ignore_ascii_case("application/grpc"))
}
