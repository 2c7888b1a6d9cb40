// Calls Slackline's Solve and Stream. Usage: go generate && go run . [HOST:PORT]
package main

//go:generate buf generate

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	api "slackline/client/gen/slackline/v1"
)

// diamond is a request for four tasks on two cores.
func diamond(deadline float64) *api.SolveRequest {
	cluster := &api.Cluster{Cores: 2, Range: &api.SpeedRange{Min: 0.1, Max: 1}}
	return &api.SolveRequest{Problem: &api.Problem{
		Tasks: []*api.Task{
			{Name: "read", Work: 2},
			{Name: "left", Work: 3, Predecessors: []uint32{0}},
			{Name: "right", Work: 4, Predecessors: []uint32{0}},
			{Name: "merge", Work: 1, Predecessors: []uint32{1, 2}},
		},
		Platform: &api.Platform{Clusters: []*api.Cluster{cluster}},
		Deadline: deadline,
	}}
}

func solve(ctx context.Context, scheduler api.SchedulerServiceClient) error {
	request := diamond(10)
	response, err := scheduler.Solve(ctx, request)
	if err != nil {
		return err
	}
	if response.Plan == nil {
		return fmt.Errorf("no plan: %s", response.Detail)
	}
	fmt.Printf("energy %.3f, flat out %.3f\n", response.Plan.Energy, response.FlatOutEnergy)
	for j, slot := range response.Plan.Slots {
		fmt.Printf("%-5s core %d, %.2f to %.2f at speed %.2f\n",
			request.Problem.Tasks[j].Name, slot.Core, slot.Start, slot.Finish, slot.Speed)
	}
	return nil
}

// stream sends one deadline that is met, one that cannot be, and one that is invalid and fails alone.
func stream(ctx context.Context, scheduler api.SchedulerServiceClient) error {
	call, err := scheduler.Stream(ctx)
	if err != nil {
		return err
	}
	go func() {
		defer call.CloseSend()
		for _, deadline := range []float64{20, 5, -1} {
			id := fmt.Sprint("deadline ", deadline)
			if call.Send(&api.StreamRequest{Id: id, Request: diamond(deadline)}) != nil {
				return // Recv reports why.
			}
		}
	}()
	for {
		reply, err := call.Recv()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case reply.GetError() != nil:
			fmt.Printf("%s: error %d: %s\n", reply.Id, reply.GetError().Code, reply.GetError().Message)
		case reply.GetResponse().GetPlan() != nil:
			fmt.Printf("%s: energy %.3f\n", reply.Id, reply.GetResponse().Plan.Energy)
		default:
			fmt.Printf("%s: no plan: %s\n", reply.Id, reply.GetResponse().GetDetail())
		}
	}
}

func run(address string) error {
	connection, err := grpc.NewClient(address,
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		// A plan of over 100,000 tasks outgrows gRPC's default of 4 MiB.
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)))
	if err != nil {
		return err
	}
	defer connection.Close()
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	scheduler := api.NewSchedulerServiceClient(connection)
	if err := solve(ctx, scheduler); err != nil {
		return err
	}
	return stream(ctx, scheduler)
}

func main() {
	address := "127.0.0.1:50051"
	if len(os.Args) > 1 {
		address = os.Args[1]
	}
	if err := run(address); err != nil {
		log.Fatal(err)
	}
}
