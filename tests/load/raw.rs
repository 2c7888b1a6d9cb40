//! A client that sends one request, encoded once, and leaves the replies undecoded. It can offer
//! far more load than one that builds each message.

use prost::Message;
use prost::bytes::{Buf, BufMut, Bytes};
use slackline_client::{Status, v1};
use tonic::client::Grpc;
use tonic::codec::{Codec, DecodeBuf, Decoder, EncodeBuf, Encoder};
use tonic::codegen::http::uri::PathAndQuery;
use tonic::transport::Channel;

#[derive(Clone)]
pub struct RawClient {
    grpc: Grpc<Channel>,
    request: Bytes,
}

impl RawClient {
    pub fn new(channel: Channel, request: &v1::SolveRequest) -> Self {
        Self { grpc: Grpc::new(channel), request: request.encode_to_vec().into() }
    }

    pub async fn solve(mut self) -> Result<Bytes, Status> {
        self.grpc.ready().await.map_err(|error| Status::unavailable(error.to_string()))?;
        let path = PathAndQuery::from_static("/slackline.v1.SchedulerService/Solve");
        Ok(self.grpc.unary(tonic::Request::new(self.request), path, AsIs).await?.into_inner())
    }
}

struct AsIs;

impl Codec for AsIs {
    type Encode = Bytes;
    type Decode = Bytes;
    type Encoder = Self;
    type Decoder = Self;

    fn encoder(&mut self) -> Self {
        Self
    }

    fn decoder(&mut self) -> Self {
        Self
    }
}

impl Encoder for AsIs {
    type Item = Bytes;
    type Error = Status;

    fn encode(&mut self, message: Bytes, buffer: &mut EncodeBuf<'_>) -> Result<(), Status> {
        buffer.put(message);
        Ok(())
    }
}

impl Decoder for AsIs {
    type Item = Bytes;
    type Error = Status;

    fn decode(&mut self, buffer: &mut DecodeBuf<'_>) -> Result<Option<Bytes>, Status> {
        Ok(Some(buffer.copy_to_bytes(buffer.remaining())))
    }
}
