// Loads docker-compose.yml with the parser that `docker compose` itself uses, which needs no Docker engine.
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/compose-spec/compose-go/v2/cli"
	"github.com/compose-spec/compose-go/v2/types"
)

// The parser checks the schema, the variables and the references between services. These are what it leaves.
func problems(project *types.Project, service types.ServiceConfig) (found []string) {
	var paths []string
	if service.Build != nil {
		paths = append(paths, filepath.Join(service.Build.Context, service.Build.Dockerfile))
	}
	for _, volume := range service.Volumes {
		if volume.Type == types.VolumeTypeBind {
			paths = append(paths, volume.Source)
		}
	}
	for _, path := range paths {
		if _, err := os.Stat(path); err != nil {
			found = append(found, err.Error())
		}
	}
	for _, port := range service.Ports {
		if port.HostIP != "127.0.0.1" {
			found = append(found, "port "+port.Published+" is published beyond 127.0.0.1")
		}
	}
	for name, dependency := range service.DependsOn {
		if dependency.Condition == types.ServiceConditionHealthy && project.Services[name].HealthCheck == nil {
			found = append(found, "it waits for "+name+", which has no health check")
		}
	}
	if service.MemLimit == 0 {
		found = append(found, "it has no mem_limit")
	}
	return found
}

func check(file string, more ...cli.ProjectOptionsFn) {
	options, err := cli.NewProjectOptions([]string{file}, more...)
	if err != nil {
		log.Fatal(err)
	}
	project, err := options.LoadProject(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	var memory types.UnitBytes
	for name, service := range project.Services {
		if found := problems(project, service); len(found) > 0 {
			log.Fatalf("%s: %q", name, found)
		}
		if service.Restart == types.RestartPolicyUnlessStopped {
			memory += service.MemLimit
		}
	}
	if memory >= 16<<30 {
		log.Fatal("the servers' memory limits add up to 16 GiB or more")
	}
	fmt.Printf("%s is valid: %d services, whose servers are limited to %.1f GiB\n", file, len(project.Services), float64(memory)/(1<<30))
}

func main() {
	log.SetFlags(0)
	file := os.Args[1]
	check(file)
	example := filepath.Join(filepath.Dir(file), ".env.example")
	check(file, cli.WithEnvFiles(example), cli.WithDotEnv, cli.WithProfiles([]string{"*"}))
}
