//! `Solve`: one request, and its answer before the call's deadline.

use super::admission::admit;
use super::call::Call;
use super::reader::Reader;
use super::record::Record;
use super::reply;
use crate::summary::Summary;
use http_body_util::{BodyExt, Full};
use tonic::Status;
use tonic::body::Body;

pub(super) async fn solve(call: &Call, body: Body) -> Result<Body, Status> {
    let mut record = Record::new(call, call.began);
    let answer = async {
        let message = Reader::new(body, call).only().await?;
        let response = admit(call, message, &mut record).await?.answer().await?;
        let (summary, size) = (Summary::of(&response), reply::estimate(&response));
        let frame = reply::encode(response, size, &call.shared.memory).await?;
        // The caller has given up on an answer that is late, so it must not count as OK.
        call.check_deadline()?;
        Ok((summary, frame))
    };
    let result = tokio::select! {
        biased;
        result = answer => result,
        status = call.expired() => Err(status.into()),
    };
    let (summary, frame) = match result {
        Ok(answered) => answered,
        Err(failure) => return Err(record.fail(failure)),
    };
    record.succeed(&summary);
    let trailers = std::future::ready(Some(Ok(reply::trailers(&Status::ok("")))));
    Ok(Body::new(Full::new(frame).with_trailers(trailers)))
}
